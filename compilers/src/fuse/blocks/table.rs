//! The table of blocks.

use std::cmp::Ordering::{Equal, Greater, Less};

use assemble_runtime::fuse::code::Hat;
use assemble_runtime::fuse::code::Op::{self, *};

use super::Action::{self, *};
use super::SlotKind::{self, *};
use super::{Constant, Row, Slot};
use crate::fuse::checked::Type::{self, Any, Bool, Void};

const fn row(
    name: &'static str,
    result: Type,
    opcode: &'static str,
    action: Action,
    slots: &'static [Slot],
) -> Row {
    Row { name, result, opcode, action, slots }
}

const fn slot(name: &'static str, kind: SlotKind) -> Slot {
    Slot { name, kind, drop_down: None }
}

const fn menu(name: &'static str, kind: SlotKind, drop_down: &'static str) -> Slot {
    Slot { name, kind, drop_down: Some(drop_down) }
}

const fn number(name: &'static str) -> Slot {
    slot(name, Number)
}

const fn text(name: &'static str) -> Slot {
    slot(name, Text)
}

const VARIABLE: Slot = slot("VARIABLE", Variable);
const LIST: Slot = slot("LIST", List);
const INDEX: Slot = slot("INDEX", Index);
const SUBSTACK: Slot = slot("SUBSTACK", Substack);
const ZERO: Constant = Constant::Number(0.0);

const STYLES: &[&str] = &["left-right", "no-rotate>don't rotate", "all-around>all around"];
const SOUND_EFFECTS: &[&str] = &["pitch>PITCH", "pan>PAN"];
const STOPS: &[&str] = &["all", "return>this script", "other>other scripts in sprite"];
const DRAG_MODES: &[&str] = &["draggable", "undraggable>not draggable"];
#[rustfmt::skip]
const EFFECTS: &[&str] = &[
    "color>COLOR", "fisheye>FISHEYE", "whirl>WHIRL", "pixelate>PIXELATE", "mosaic>MOSAIC",
    "brightness>BRIGHTNESS", "ghost>GHOST",
];
#[rustfmt::skip]
const TIME_PARTS: &[&str] = &[
    "year>YEAR", "month>MONTH", "date>DATE", "dayofweek>DAYOFWEEK", "hour>HOUR", "minute>MINUTE",
    "second>SECOND",
];
#[rustfmt::skip]
const KEYS: &[&str] = &[
    " >space", ">any", "up>up arrow", "down>down arrow", "left>left arrow", "right>right arrow",
    "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p", "q", "r", "s",
    "t", "u", "v", "w", "x", "y", "z", "0", "1", "2", "3", "4", "5", "6", "7", "8", "9",
];

#[rustfmt::skip]
pub(in crate::fuse) static ROWS: &[Row] = &[
    row("", Any, "operator_add", Run(Add), &[number("NUM1"), number("NUM2")]),
    row("", Any, "operator_subtract", Run(Subtract), &[number("NUM1"), number("NUM2")]),
    row("", Any, "operator_multiply", Run(Multiply), &[number("NUM1"), number("NUM2")]),
    row("", Any, "operator_divide", Run(Divide), &[number("NUM1"), number("NUM2")]),
    row("", Any, "operator_mod", Run(Modulo), &[number("NUM1"), number("NUM2")]),
    row("", Any, "operator_join", Run(Join), &[text("STRING1"), text("STRING2")]),
    row("", Bool, "operator_equals", Compare(Equal),
        &[slot("OPERAND1", Comparand), slot("OPERAND2", Comparand)]),
    row("", Bool, "operator_lt", Compare(Less),
        &[slot("OPERAND1", Comparand), slot("OPERAND2", Comparand)]),
    row("", Bool, "operator_gt", Compare(Greater),
        &[slot("OPERAND1", Comparand), slot("OPERAND2", Comparand)]),
    row("", Bool, "operator_and", And, &[slot("OPERAND1", Condition), slot("OPERAND2", Condition)]),
    row("", Bool, "operator_or", Or, &[slot("OPERAND1", Condition), slot("OPERAND2", Condition)]),
    row("", Bool, "operator_not", Not, &[slot("OPERAND", Condition)]),

    row("text:at", Any, "operator_letter_of", Run(Letter), &[text("STRING"), number("LETTER")]),
    row("text:length", Any, "operator_length", Run(Length), &[text("STRING")]),
    row("text:includes", Bool, "operator_contains", Run(Contains),
        &[text("STRING1"), text("STRING2")]),
    row("variable:show", Void, "data_showvariable", Nothing, &[VARIABLE]),
    row("variable:hide", Void, "data_hidevariable", Nothing, &[VARIABLE]),
    row("", Any, "data_variable", Read, &[VARIABLE]),
    row("", Void, "data_setvariableto", Set, &[VARIABLE, text("VALUE")]),
    row("", Void, "data_changevariableby", Change, &[VARIABLE, number("VALUE")]),

    row("list:at", Any, "data_itemoflist", Run(Op::Item), &[LIST, INDEX]),
    row("list:replace", Void, "data_replaceitemoflist", Run(Replace),
        &[LIST, INDEX, slot("ITEM", SlotKind::Item)]),
    row("list:push", Void, "data_addtolist", Run(Push), &[LIST, slot("ITEM", SlotKind::Item)]),
    row("list:insert", Void, "data_insertatlist", Run(Insert),
        &[LIST, INDEX, slot("ITEM", SlotKind::Item)]),
    row("list:remove", Void, "data_deleteoflist", Run(Remove), &[LIST, INDEX]),
    row("list:pop", Void, "data_deleteoflist", Run(Remove), &[LIST, INDEX]),
    row("list:clear", Void, "data_deletealloflist", Run(Clear), &[LIST]),
    row("list:length", Any, "data_lengthoflist", Run(Count), &[LIST]),
    row("list:indexOf", Any, "data_itemnumoflist", Run(IndexOf), &[LIST, slot("ITEM", Comparand)]),
    row("list:includes", Bool, "data_listcontainsitem", Run(Includes),
        &[LIST, slot("ITEM", Comparand)]),
    row("list:show", Void, "data_showlist", Nothing, &[LIST]),
    row("list:hide", Void, "data_hidelist", Nothing, &[LIST]),
    row("", Any, "data_listcontents", Run(Contents), &[LIST]),

    row("motion.moveSteps", Void, "motion_movesteps", Run(MoveSteps), &[number("STEPS")]),
    row("motion.turnRight", Void, "motion_turnright", Run(TurnRight), &[number("DEGREES")]),
    row("motion.turnLeft", Void, "motion_turnleft", Run(TurnLeft), &[number("DEGREES")]),
    row("motion.setXY", Void, "motion_gotoxy", Run(SetXY), &[number("X"), number("Y")]),
    row("motion.setX", Void, "motion_setx", Run(SetX), &[number("X")]),
    row("motion.setY", Void, "motion_sety", Run(SetY), &[number("Y")]),
    row("motion.changeX", Void, "motion_changexby", Run(ChangeX), &[number("DX")]),
    row("motion.changeY", Void, "motion_changeyby", Run(ChangeY), &[number("DY")]),
    row("motion.goTo", Void, "motion_goto", Run(GoTo), &[menu("TO", Text, "motion_goto_menu")]),
    row("motion.glide", Void, "motion_glidesecstoxy", Run(Glide),
        &[number("SECS"), number("X"), number("Y")]),
    row("motion.glideTo", Void, "motion_glideto", Run(GlideTo),
        &[number("SECS"), menu("TO", Text, "motion_glideto_menu")]),
    row("motion.pointInDirection", Void, "motion_pointindirection", Run(Point),
        &[number("DIRECTION")]),
    row("motion.pointTowards", Void, "motion_pointtowards", Run(PointTowards),
        &[menu("TOWARDS", Text, "motion_pointtowards_menu")]),
    row("motion.ifOnEdgeBounce", Void, "motion_ifonedgebounce", Run(Bounce), &[]),
    row("motion.setRotationStyle", Void, "motion_setrotationstyle", Run(SetRotationStyle),
        &[slot("STYLE", Field(STYLES))]),
    row("motion.x", Any, "motion_xposition", Run(X), &[]),
    row("motion.y", Any, "motion_yposition", Run(Y), &[]),
    row("motion.direction", Any, "motion_direction", Run(Direction), &[]),

    row("looks.say", Void, "looks_say", Run(Say), &[text("MESSAGE")]),
    row("looks.think", Void, "looks_think", Run(Think), &[text("MESSAGE")]),
    row("looks.sayForSecs", Void, "looks_sayforsecs", Run(SayFor),
        &[text("MESSAGE"), number("SECS")]),
    row("looks.thinkForSecs", Void, "looks_thinkforsecs", Run(ThinkFor),
        &[text("MESSAGE"), number("SECS")]),
    row("looks.switchCostume", Void, "looks_switchcostumeto", Run(SwitchCostume),
        &[menu("COSTUME", Exact, "looks_costume")]),
    row("looks.nextCostume", Void, "looks_nextcostume", Run(NextCostume), &[]),
    row("looks.switchBackdrop", Void, "looks_switchbackdropto", Run(SwitchBackdrop),
        &[menu("BACKDROP", Exact, "looks_backdrops")]),
    row("looks.nextBackdrop", Void, "looks_nextbackdrop", Run(NextBackdrop), &[]),
    row("looks.setSize", Void, "looks_setsizeto", Run(SetSize), &[number("SIZE")]),
    row("looks.changeSize", Void, "looks_changesizeby", Run(ChangeSize), &[number("CHANGE")]),
    row("looks.size", Any, "looks_size", Run(Size), &[]),
    row("looks.show", Void, "looks_show", Run(Show), &[]),
    row("looks.hide", Void, "looks_hide", Run(Hide), &[]),
    row("looks.setEffect", Void, "looks_seteffectto", Run(SetEffect),
        &[slot("EFFECT", Field(EFFECTS)), number("VALUE")]),
    row("looks.changeEffect", Void, "looks_changeeffectby", Run(ChangeEffect),
        &[slot("EFFECT", Field(EFFECTS)), number("CHANGE")]),
    row("looks.clearEffects", Void, "looks_cleargraphiceffects", Run(ClearEffects), &[]),
    row("looks.setLayer", Void, "looks_gotofrontback", Run(SetLayer),
        &[slot("FRONT_BACK", Field(&["front", "back"]))]),
    row("looks.changeLayer", Void, "looks_goforwardbackwardlayers", Run(ChangeLayer),
        &[slot("FORWARD_BACKWARD", Fixed("forward")), number("NUM")]),
    row("looks._changeLayer", Void, "looks_goforwardbackwardlayers", Run(ChangeLayer),
        &[slot("FORWARD_BACKWARD", Field(&["forward", "backward"])), number("NUM")]),
    row("looks.costumeName", Any, "looks_costumenumbername", Run(Costume),
        &[slot("NUMBER_NAME", Fixed("name"))]),
    row("looks.costumeNumber", Any, "looks_costumenumbername", Run(Costume),
        &[slot("NUMBER_NAME", Fixed("number"))]),
    row("looks.backdropName", Any, "looks_backdropnumbername", Run(Backdrop),
        &[slot("NUMBER_NAME", Fixed("name"))]),
    row("looks.backdropNumber", Any, "looks_backdropnumbername", Run(Backdrop),
        &[slot("NUMBER_NAME", Fixed("number"))]),

    row("sound.playSound", Void, "sound_play", Run(PlaySound),
        &[menu("SOUND_MENU", Text, "sound_sounds_menu")]),
    row("sound.playSoundAwait", Void, "sound_playuntildone", Run(PlaySound),
        &[menu("SOUND_MENU", Text, "sound_sounds_menu")]),
    row("sound.stopAllSounds", Void, "sound_stopallsounds", Run(StopSounds), &[]),
    row("sound.setEffect", Void, "sound_seteffectto", Run(SetSoundEffect),
        &[slot("EFFECT", Field(SOUND_EFFECTS)), number("VALUE")]),
    row("sound.changeEffect", Void, "sound_changeeffectby", Run(ChangeSoundEffect),
        &[slot("EFFECT", Field(SOUND_EFFECTS)), number("VALUE")]),
    row("sound.clearEffects", Void, "sound_cleareffects", Run(ClearSoundEffects), &[]),
    row("sound.setVolume", Void, "sound_setvolumeto", Run(SetVolume), &[number("VOLUME")]),
    row("sound.changeVolume", Void, "sound_changevolumeby", Run(ChangeVolume), &[number("VOLUME")]),
    row("sound.volume", Any, "sound_volume", Run(Volume), &[]),

    row("event.start", Type::Hat, "event_whenflagclicked", Starts(Some(Hat::Flag)), &[]),
    row("event.thisSpriteClicked", Type::Hat, "event_whenthisspriteclicked", Starts(None), &[]),
    row("event.stageClicked", Type::Hat, "event_whenstageclicked", Starts(None), &[]),
    row("event.keyPressed", Type::Hat, "event_whenkeypressed", Starts(Some(Hat::Key)),
        &[slot("KEY_OPTION", Field(KEYS))]),
    row("event.sceneStart", Type::Hat, "event_whenbackdropswitchesto", Starts(Some(Hat::Backdrop)),
        &[slot("BACKDROP", Field(&[]))]),
    row("event.onBroadcast", Type::Hat, "event_whenbroadcastreceived", Starts(Some(Hat::Message)),
        &[slot("BROADCAST_OPTION", Field(&[]))]),
    row("event.broadcast", Void, "event_broadcast", Run(Broadcast),
        &[slot("BROADCAST_INPUT", Message)]),
    row("event.broadcastAwait", Void, "event_broadcastandwait", Run(BroadcastAwait),
        &[slot("BROADCAST_INPUT", Message)]),

    row("control.wait", Void, "control_wait", Run(Wait), &[number("DURATION")]),
    row("control.watch", Void, "control_wait_until", Watch, &[slot("CONDITION", Condition)]),
    row("control.repeat", Void, "control_repeat", Repeat, &[number("TIMES"), SUBSTACK]),
    row("control.until", Void, "control_repeat_until", Until,
        &[slot("CONDITION", Condition), SUBSTACK]),
    row("control.stop", Void, "control_stop", Stop, &[slot("STOP_OPTION", Field(STOPS))]),
    row("control.clone", Void, "control_create_clone_of", Run(Op::Clone),
        &[menu("CLONE_OPTION", Text, "control_create_clone_of_menu")]),
    row("control.deleteSelf", Void, "control_delete_this_clone", Run(DeleteClone), &[]),
    row("control.onClone", Type::Hat, "control_start_as_clone", Starts(Some(Hat::Clone)), &[]),
    row("", Void, "control_if", If, &[slot("CONDITION", Condition), SUBSTACK]),
    row("", Void, "control_if_else", If,
        &[slot("CONDITION", Condition), SUBSTACK, slot("SUBSTACK2", Substack)]),
    row("", Void, "control_while", While, &[slot("CONDITION", Condition), SUBSTACK]),
    row("", Void, "control_forever", Forever, &[SUBSTACK]),

    row("sensing.touchingObject", Bool, "sensing_touchingobject", Run(Touching),
        &[menu("TOUCHINGOBJECTMENU", Text, "sensing_touchingobjectmenu")]),
    row("sensing.touchingColor", Bool, "sensing_touchingcolor", Run(TouchingColor),
        &[text("COLOR")]),
    row("sensing.colorTouchingColor", Bool, "sensing_coloristouchingcolor", Run(ColorTouchingColor),
        &[text("COLOR"), text("COLOR2")]),
    row("sensing.distanceTo", Any, "sensing_distanceto", Run(DistanceTo),
        &[menu("DISTANCETOMENU", Text, "sensing_distancetomenu")]),
    row("sensing.ask", Void, "sensing_askandwait", Run(Ask), &[text("QUESTION")]),
    row("sensing.askAnswer", Any, "sensing_answer", Run(Answer), &[]),
    row("sensing.isKeyPressed", Bool, "sensing_keypressed", Run(KeyPressed),
        &[menu("KEY_OPTION", Exact, "sensing_keyoptions")]),
    row("sensing.mouseX", Any, "sensing_mousex", Gives(ZERO), &[]),
    row("sensing.mouseY", Any, "sensing_mousey", Gives(ZERO), &[]),
    row("sensing.mouseDown", Bool, "sensing_mousedown", Gives(Constant::False), &[]),
    row("sensing.setDragMode", Void, "sensing_setdragmode", Nothing,
        &[slot("DRAG_MODE", Field(DRAG_MODES))]),
    row("sensing.loudness", Any, "sensing_loudness", Gives(Constant::Number(-1.0)), &[]),
    row("sensing.username", Any, "sensing_username", Gives(Constant::Text("")), &[]),
    row("sensing.timer", Any, "sensing_timer", Run(Timer), &[]),
    row("sensing.resetTimer", Void, "sensing_resettimer", Run(ResetTimer), &[]),
    row("sensing.of", Any, "sensing_of", Run(Of),
        &[menu("OBJECT", Text, "sensing_of_object_menu"), slot("PROPERTY", Field(&[]))]),
    row("sensing.current", Any, "sensing_current", Run(Current),
        &[slot("CURRENTMENU", Field(TIME_PARTS))]),
    row("sensing.daysSince2000", Any, "sensing_dayssince2000", Run(DaysSince2000), &[]),

    row("math.random", Any, "operator_random", Run(Random),
        &[slot("FROM", Bound), slot("TO", Bound)]),
    row("math.round", Any, "operator_round", Run(Round), &[number("NUM")]),
    row("math.abs", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("abs")), number("NUM")]),
    row("math.floor", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("floor")), number("NUM")]),
    row("math.ceil", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("ceiling")), number("NUM")]),
    row("math.sqrt", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("sqrt")), number("NUM")]),
    row("math.sin", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("sin")), number("NUM")]),
    row("math.cos", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("cos")), number("NUM")]),
    row("math.tan", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("tan")), number("NUM")]),
    row("math.asin", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("asin")), number("NUM")]),
    row("math.acos", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("acos")), number("NUM")]),
    row("math.atan", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("atan")), number("NUM")]),
    row("math.ln", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("ln")), number("NUM")]),
    row("math.log", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("log")), number("NUM")]),
    row("math.epow", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("e ^")), number("NUM")]),
    row("math.tenpow", Any, "operator_mathop", Action::Math,
        &[slot("OPERATOR", Fixed("10 ^")), number("NUM")]),

    row("pen.clear", Void, "pen_clear", Run(PenClear), &[]),
    row("pen.stamp", Void, "pen_stamp", Run(Stamp), &[]),
    row("pen.penDown", Void, "pen_penDown", Run(PenDown), &[]),
    row("pen.penUp", Void, "pen_penUp", Run(PenUp), &[]),
    row("pen.setColor", Void, "pen_setPenColorToColor", Run(SetPenColor), &[text("COLOR")]),
    row("pen.setSize", Void, "pen_setPenSizeTo", Run(SetPenSize), &[number("SIZE")]),
    row("pen.changeSize", Void, "pen_changePenSizeBy", Run(ChangePenSize), &[number("SIZE")]),
    row("pen.setParam", Void, "pen_setPenColorParamTo", Run(SetPenParam),
        &[text("COLOR_PARAM"), number("VALUE")]),
    row("pen.changeParam", Void, "pen_changePenColorParamBy", Run(ChangePenParam),
        &[text("COLOR_PARAM"), number("VALUE")]),

    row("translate.getTranslate", Any, "translate_getTranslate", Translate,
        &[text("WORDS"), text("LANGUAGE")]),
    row("translate.getViewerLanguage", Any, "translate_getViewerLanguage", Gives(Constant::Text("English")),
        &[]),
    row("tw.isTurbowarp", Bool, "argument_reporter_boolean", Parameter(Constant::False),
        &[slot("VALUE", Fixed("is TurboWarp?"))]),
    row("tw.isCompiled", Bool, "argument_reporter_boolean", Parameter(Constant::False),
        &[slot("VALUE", Fixed("is compiled?"))]),
    row("", Any, "argument_reporter_string_number", Parameter(ZERO), &[slot("VALUE", Field(&[]))]),
];

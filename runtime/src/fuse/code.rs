//! The instruction set and the tags of an image, shared with the compiler.
//!
//! Every number here is part of the image format: add rows at the end, and never reorder them.

/// What an operand of an instruction stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// A register that is written.
    Out,
    /// A register that is read.
    In,
    List,
    /// The address of an instruction.
    Address,
    /// A script or function.
    Routine,
    /// A plain number.
    Count,
    /// One of [`Function::ALL`](super::rules::maths::Function::ALL).
    Function,
}

/// In an image, the low two bits of a register say which bank the other bits index.
pub mod bank {
    /// Parameters, locals and temporaries of the running call.
    pub const LOCAL: u32 = 0;
    pub const VARIABLE: u32 = 1;
    pub const CONSTANT: u32 = 2;
}

/// The byte before a value in an image.
pub mod tag {
    pub const FALSE: u8 = 0;
    pub const TRUE: u8 = 1;
    pub const WHOLE: u8 = 2;
    pub const NUMBER: u8 = 3;
    pub const TEXT: u8 = 4;
}

/// What starts a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Hat {
    Flag,
    Key,
    Backdrop,
    Message,
    Clone,
}

impl Hat {
    pub const ALL: &[Self] = &[Self::Flag, Self::Key, Self::Backdrop, Self::Message, Self::Clone];
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    pub operands: [u32; 3],
}

macro_rules! instructions {
    ($($op:ident($($operand:ident),*))*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Op {
            $($op,)*
        }

        impl Op {
            pub const ALL: &[Self] = &[$(Self::$op,)*];

            #[inline]
            pub fn operands(self) -> &'static [Operand] {
                static OPERANDS: &[&[Operand]] = &[$(&[$(Operand::$operand),*],)*];
                OPERANDS[self as usize]
            }
        }
    };
}

instructions! {
    Move(Out, In)
    Add(Out, In, In)
    Subtract(Out, In, In)
    Multiply(Out, In, In)
    Divide(Out, In, In)
    Modulo(Out, In, In)
    Round(Out, In)
    Math(Out, Function, In)
    Random(Out, In, In)
    Join(Out, In, In)
    Letter(Out, In, In)
    Length(Out, In)
    Contains(Out, In, In)

    Jump(Address)
    JumpIf(In, Address)
    JumpUnless(In, Address)
    JumpEqual(In, In, Address)
    JumpNotEqual(In, In, Address)
    JumpLess(In, In, Address)
    JumpNotLess(In, In, Address)
    CountDown(Out, Address)
    Pass(Address)
    Retry(Out, Address)
    Call(Out, Routine, Count)
    Return(In)
    Unknown(In)

    Item(Out, List, In)
    Replace(List, In, In)
    Push(List, In)
    Insert(List, In, In)
    Remove(List, In)
    Clear(List)
    Count(Out, List)
    IndexOf(Out, List, In)
    Includes(Out, List, In)
    Contents(Out, List)

    Wait(In)
    Park()
    Broadcast(In)
    BroadcastAwait(In)
    StopAll()
    StopOthers()
    Clone(In)
    DeleteClone()

    MoveSteps(In)
    TurnRight(In)
    TurnLeft(In)
    SetXY(In, In)
    SetX(In)
    SetY(In)
    ChangeX(In)
    ChangeY(In)
    GoTo(In)
    Glide(In, In, In)
    GlideTo(In, In)
    Point(In)
    PointTowards(In)
    Bounce()
    SetRotationStyle(In)
    X(Out)
    Y(Out)
    Direction(Out)

    Say(In)
    Think(In)
    SayFor(In, In)
    ThinkFor(In, In)
    SwitchCostume(In)
    NextCostume()
    SwitchBackdrop(In)
    NextBackdrop()
    SetSize(In)
    ChangeSize(In)
    Size(Out)
    Show()
    Hide()
    SetEffect(In, In)
    ChangeEffect(In, In)
    ClearEffects()
    SetLayer(In)
    ChangeLayer(In, In)
    Costume(Out, In)
    Backdrop(Out, In)

    PlaySound(In)
    StopSounds()
    SetSoundEffect(In, In)
    ChangeSoundEffect(In, In)
    ClearSoundEffects()
    SetVolume(In)
    ChangeVolume(In)
    Volume(Out)

    Touching(Out, In)
    TouchingColor(Out, In)
    ColorTouchingColor(Out, In, In)
    DistanceTo(Out, In)
    Ask(In)
    Answer(Out)
    KeyPressed(Out, In)
    Timer(Out)
    ResetTimer()
    Of(Out, In, In)
    Current(Out, In)
    DaysSince2000(Out)

    PenClear()
    Stamp()
    PenDown()
    PenUp()
    SetPenColor(In)
    SetPenSize(In)
    ChangePenSize(In)
    SetPenParam(In, In)
    ChangePenParam(In, In)
}

//! `--stage`: pixels whose colour follows from the program.

use assemble_tests::command::{Outcome, Workbench};
use assemble_tests::workbench;
use resvg::tiny_skia::{Pixmap, PremultipliedColorU8};

const WHITE: [u8; 3] = [255, 255, 255];
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const YELLOW: [u8; 3] = [255, 255, 0];

fn svg(width: u32, height: u32, content: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{content}</svg>"#
    )
}

/// A project in which `Bar` runs `script`. It is 40 by 20, red on the left and lime on the right.
/// `Ring`, behind it at (100, 0), is blue from 30 to 40 off its centre. The backdrop is yellow below y = -100.
fn project(script: &str) -> Workbench {
    let bench = workbench!();
    let mut tiles = Pixmap::new(2, 2).unwrap();
    tiles.pixels_mut()[0] = PremultipliedColorU8::from_rgba(0, 0, 255, 255).unwrap();
    tiles.pixels_mut()[3] = PremultipliedColorU8::from_rgba(255, 0, 0, 255).unwrap();
    bench
        .write("bar.svg", svg(60, 60, r#"<path d="M10 20h20v20h-20z" fill="red"/><path d="M30 20h20v20h-20z" fill="lime"/>"#))
        .write("ring.svg", svg(80, 80, r#"<circle cx="40" cy="40" r="35" fill="none" stroke="blue" stroke-width="10"/>"#))
        .write("floor.svg", svg(480, 360, r#"<rect y="280" width="480" height="80" fill="yellow"/>"#))
        .write("tiles.png", tiles.encode_png().unwrap())
        .write("bar.fuse", format!("event.start {{ {script} }}"))
        .write(
            "project.yaml",
            "stage: { backdrops: [{ name: floor, path: floor.svg, x: 240, y: 180 }] }
targets:
  - { name: Ring, x: 100, costumes: [{ name: ring, path: ring.svg, x: 40, y: 40 }] }
  - name: Bar
    entry: bar.fuse
    costumes: [{ name: bar, path: bar.svg, x: 30, y: 30 }, { name: tiles, path: tiles.png, x: 1, y: 1 }]",
        );
    bench
}

fn run(bench: &Workbench, output: &str) -> Outcome {
    bench.run(&["run", "project.yaml", "--stage", output, "--message-format", "short"])
}

#[track_caller]
fn shows(script: &str, expected: &[((i32, i32), [u8; 3])]) {
    let bench = project(script);
    assert_eq!(run(&bench, "out.png").stderr, "");
    let picture = Pixmap::decode_png(&bench.read("out.png").unwrap()).unwrap();
    assert_eq!((picture.width(), picture.height()), (480, 360));
    for ((x, y), color) in expected {
        let pixel = picture.pixel((240 + x) as u32, (180 - y) as u32).unwrap();
        let found = [pixel.red(), pixel.green(), pixel.blue()];
        assert!(
            (0..3).all(|at| found[at].abs_diff(color[at]) <= 1),
            "({x}, {y}) is {found:?} after `{script}`"
        );
    }
}

#[track_caller]
fn says(script: &str) -> String {
    let outcome = run(&project(script), "out.png");
    assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""));
    String::from_utf8(outcome.stdout).unwrap()
}

#[test]
fn costumes_follow_position_direction_and_size() {
    shows(
        "",
        &[
            ((-20, 10), RED),
            ((-21, 0), WHITE),
            ((19, -9), GREEN),
            ((20, 0), WHITE),
            ((0, -150), YELLOW),
        ],
    );
    shows("motion.setXY(-100, 50)", &[((-110, 50), RED), ((-90, 50), GREEN), ((0, 0), WHITE)]);
    shows("motion.pointInDirection(0)", &[((0, 15), GREEN), ((0, -15), RED), ((15, 0), WHITE)]);
    shows(
        "motion.pointInDirection(135)",
        &[((10, -10), GREEN), ((-10, 10), RED), ((12, 12), WHITE)],
    );
    shows(
        "motion.setRotationStyle('left-right'); motion.pointInDirection(-1)",
        &[((-15, 0), GREEN), ((15, 0), RED)],
    );
    shows("motion.setRotationStyle('no-rotate'); motion.pointInDirection(0)", &[((15, 0), GREEN)]);
    shows("looks.setSize(250)", &[((-48, 23), RED), ((-52, 0), WHITE), ((0, 27), WHITE)]);
    shows("looks.hide()", &[((10, 0), WHITE)]);
}

#[test]
fn bitmaps_keep_their_pixels() {
    let corners = [
        ((-1, 1), BLUE),
        ((0, 0), RED),
        ((-20, 20), BLUE),
        ((10, 10), WHITE),
        ((19, -19), RED),
        ((21, -10), WHITE),
    ];
    shows("looks.switchCostume('tiles'); looks.setSize(2000)", &corners);
}

#[test]
fn layers_and_ghosts_decide_what_is_seen() {
    shows("motion.setX(55)", &[((65, 0), GREEN)]);
    shows("motion.setX(55); looks.setLayer('back')", &[((65, 0), BLUE), ((57, 0), GREEN)]);
    shows(
        "motion.setX(55); looks.setEffect('ghost', 75)",
        &[((65, 0), [0, 64, 191]), ((45, 0), [255, 191, 191])],
    );
    shows("control.clone('_myself_'); motion.setX(20)", &[((10, 0), RED), ((-10, 0), RED)]);
}

#[test]
fn the_pen_draws_between_the_backdrop_and_the_sprites() {
    let line = "pen.setColor('#ff0000'); pen.setSize(10); motion.setXY(100, -150); pen.penDown(); motion.setY(150); looks.hide()";
    shows(
        line,
        &[
            ((96, -120), RED),
            ((106, -120), YELLOW),
            ((100, 0), RED),
            ((100, 35), BLUE),
            ((100, 153), RED),
        ],
    );
    shows(&format!("{line}; pen.clear()"), &[((100, 0), WHITE)]);
    shows(
        "looks.hide(); pen.stamp(); motion.setX(-100); pen.setSize(20); pen.penDown()",
        &[((10, 0), GREEN), ((-105, 0), BLUE)],
    );
    shows(
        "motion.setXY(-1e9, 60); pen.penDown(); motion.setX(1e9)",
        &[((0, 61), BLUE), ((0, 60), WHITE), ((0, 62), WHITE)],
    );
}

#[test]
fn wild_numbers_draw_nothing() {
    let wild = "pen.penDown(); looks.setSize(1 / 0); motion.setX(1e300); pen.stamp(); motion.setY(1 / 0); pen.stamp()
        motion.ifOnEdgeBounce(); looks.say(sensing.touchingObject('Ring') || sensing.touchingColor(0)); looks.setSize(0)";
    assert_eq!(says(wild), "false\n");
}

#[test]
fn touching_uses_the_shapes() {
    let at =
        |x: i32, y: i32, test: &str| format!("motion.setXY({x}, {y}); looks.say(sensing.{test});");
    let tests = [
        (at(100, 0, "touchingObject('Ring')"), false),
        (at(112, 0, "touchingObject('Ring')"), true),
        (at(39, 0, "touchingObject('Ring')"), false),
        (at(42, 0, "touchingObject('Ring')"), true),
        (at(0, 0, "touchingObject('Bar')"), false),
        (at(220, 0, "touchingObject('_edge_')"), false),
        (at(221, 0, "touchingObject('_edge_')"), true),
        (at(19, 0, "touchingObject('_mouse_')"), true),
        (at(21, 0, "touchingObject('_mouse_')"), false),
        (at(0, -90, "touchingColor('#ffff00')"), false),
        (at(0, -91, "touchingColor('#ffff00')"), true),
        (at(0, 0, "touchingColor('#ff0000')"), false),
        (at(45, 0, "colorTouchingColor('#00ff00', '#0000ff')"), true),
        (at(45, 0, "colorTouchingColor('#ff0000', '#0000ff')"), false),
        (format!("control.clone('_myself_'); {}", at(50, 0, "touchingObject('Bar')")), true),
        (format!("looks.hide(); {}", at(50, 0, "touchingObject('Ring')")), false),
    ];
    let script: String = tests.iter().map(|(test, _)| test.as_str()).collect();
    assert_eq!(
        says(&script),
        tests.iter().map(|(_, truth)| format!("{truth}\n")).collect::<String>()
    );
    let headless = project(&script).run(&["run", "project.yaml"]);
    assert_eq!(headless.stdout, "false\n".repeat(tests.len()).as_bytes());
}

#[test]
fn a_sprite_bounces_only_on_a_stage() {
    let script = "motion.setRotationStyle('no-rotate'); motion.pointInDirection(60)
        motion.setX(219); motion.ifOnEdgeBounce(); looks.say(motion.x .. ' ' .. math.round(motion.direction))
        motion.setX(235); motion.ifOnEdgeBounce(); looks.say(motion.x .. ' ' .. math.round(motion.direction))
        motion.setY(175); motion.setX(0); motion.ifOnEdgeBounce(); looks.say(motion.y .. ' ' .. math.round(motion.direction))";
    assert_eq!(says(script), "219 60\n220 -60\n170 -120\n");
    assert_eq!(project(script).run(&["run", "project.yaml"]).stdout, b"219 60\n235 60\n175 60\n");
}

#[test]
fn a_film_has_each_change_at_its_time() {
    let bench =
        project("motion.setY(100); control.wait(1); control.repeat(3) { motion.changeX(-50) }");
    assert_eq!(run(&bench, "OUT.GIF").stderr, "");
    let film = bench.read("OUT.GIF").unwrap();
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let (mut screen, mut seen) = (vec![[0; 4]; 480 * 360], Vec::new());
    for frame in options.read_info(&film[..]).unwrap() {
        let frame = frame.unwrap();
        for (index, pixel) in frame.buffer.as_chunks::<4>().0.iter().enumerate() {
            let (x, y) = (index % usize::from(frame.width), index / usize::from(frame.width));
            screen[(usize::from(frame.top) + y) * 480 + usize::from(frame.left) + x] = *pixel;
        }
        let red: Vec<usize> = (0..480).filter(|x| screen[80 * 480 + x][..3] == RED).collect();
        seen.push((red[0], red.len(), frame.delay));
    }
    assert_eq!(seen, [(220, 20, 100), (170, 20, 3), (120, 20, 3), (70, 20, 107)]);
}

#[test]
fn an_image_carries_its_costumes_and_a_fault_leaves_a_picture() {
    let bench = project("loop motion.setX(-100)");
    bench.run(&["build", "project.yaml", "-o", "game.image"]);
    bench.write("bar.svg", "");
    assert_eq!(
        bench.run(&["run", "game.image", "--stage", "out.png", "--max-steps", "100"]).status,
        3
    );
    let picture = Pixmap::decode_png(&bench.read("out.png").unwrap()).unwrap();
    assert_eq!(picture.pixel(130, 180), PremultipliedColorU8::from_rgba(255, 0, 0, 255));
}

#[test]
fn a_bad_costume_is_named_and_nothing_is_written() {
    let png = Pixmap::new(8, 8).unwrap().encode_png().unwrap();
    let mut huge_png = png.clone();
    huge_png[16..24].copy_from_slice(&[0, 1, 0, 0, 0, 1, 0, 0]);
    let cases = [
        (b"<svg xmlns='http://www.w3.org/2000/svg'><g>".to_vec(), "it is damaged"),
        (svg(100_000, 10, "").into_bytes(), "it is 100000 by 10, and no side may be over 4096"),
        (svg(9, 9, &["<g>".repeat(20_000), "</g>".repeat(20_000)].concat()).into_bytes(), "it is"),
        (png[..png.len() - 24].to_vec(), "it is damaged"),
        (huge_png, "it is 65536 by 65536"),
        (b"\xff\xd8\xff\xe0 no JPEG".to_vec(), "it is damaged"),
        (b"GIF89a\x08\x00\x08\x00\x00\x00\x00".to_vec(), "it is damaged"),
        (Vec::new(), "it is not an SVG, PNG, JPEG, GIF or WebP picture"),
    ];
    for (content, reason) in cases {
        let bench = project("looks.say('ran')");
        let outcome = run(bench.write("tiles.png", content), "out.png");
        let start = format!("error: cannot draw the costume `tiles.png`: {reason}");
        assert!(outcome.stderr.starts_with(&start), "{reason}: {}", outcome.stderr);
        assert_eq!((outcome.status, outcome.stdout, bench.read("out.png")), (1, Vec::new(), None));
    }
}

#[test]
fn a_bad_output_is_refused_before_the_run() {
    let bench = project("looks.say('ran')");
    for (output, status, reason) in
        [("a.jpg", 2, ".png or .gif"), ("no/a.png", 1, "folder"), ("tiles.png", 1, "costume")]
    {
        let outcome = run(&bench, output);
        assert_eq!((outcome.status, outcome.stdout.len()), (status, 0));
        assert!(outcome.stderr.contains(reason), "{}", outcome.stderr);
    }
}

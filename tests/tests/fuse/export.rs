//! The form of an exported project. What it does is checked on the real VM, in `scratch`.

use assemble_compilers::Language;
use assemble_tests::command::Workbench;
use assemble_tests::conformance::cases_of;
use assemble_tests::workbench;
use serde_json::{Deserializer, Value, json};

/// The zip, and its `project.json`, which is stored first and uncompressed.
fn export(bench: &Workbench, entry: &str) -> (Vec<u8>, Value) {
    let outcome = bench.run(&["build", entry, "-o", "out.sb3"]);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let zip = bench.read("out.sb3").unwrap();
    assert_eq!(&zip[30..42], b"project.json");
    let json = Deserializer::from_slice(&zip[42..]).into_iter().next().unwrap().unwrap();
    (zip, json)
}

fn blocks<'a>(target: &'a Value, opcode: &'a str) -> Vec<&'a Value> {
    target["blocks"]
        .as_object()
        .unwrap()
        .values()
        .filter(|block| block["opcode"] == opcode)
        .collect()
}

#[test]
fn assets_are_named_by_their_md5_and_the_bytes_repeat() {
    let build = || {
        let bench = workbench!();
        bench.write("a.SVG", "abc").write("a.wav", "").write("s.fuse", "event.start { pen.clear() }").write(
            "project.yaml",
            "extensions: [music]\nstage: { tempo: 90 }\ntargets:\n  - name: Cat\n    entry: s.fuse\n    x: 1.5\n    \
             layerOrder: 7\n    costumes: [{ name: a, path: a.SVG, x: 3 }]\n    sounds: [{ name: b, path: a.wav }]\n",
        );
        export(&bench, "project.yaml")
    };
    let (zip, project) = build();
    assert_eq!(zip, build().0);
    assert_eq!(project["extensions"], json!(["music", "pen"]));
    let [stage, cat] = &project["targets"].as_array().unwrap()[..] else { panic!() };
    assert_eq!(
        (&stage["name"], &stage["tempo"], &stage["costumes"][0]["name"]),
        (&json!("Stage"), &json!(90), &json!("empty"))
    );
    assert_eq!((&cat["x"], &cat["layerOrder"]), (&json!(1.5), &json!(7)));
    let md5 = "900150983cd24fb0d6963f7d28e17f72";
    let file = format!("{md5}.svg");
    let costume = json!({ "assetId": md5, "name": "a", "md5ext": file, "dataFormat": "svg", "rotationCenterX": 3, "rotationCenterY": 0 });
    assert_eq!(cat["costumes"], json!([costume]));
    assert_eq!(cat["sounds"][0]["md5ext"], "d41d8cd98f00b204e9800998ecf8427e.wav");
    assert!(zip.windows(file.len() + 3).any(|window| window == format!("{file}abc").as_bytes()));
}

#[test]
fn a_function_that_needs_no_lowering_stays_plain() {
    let bench = workbench!();
    bench.write(
        "main.fuse",
        r#"@export("best score") global best = 1 / 0
        @export("go [n] if [ok] [[100%s]]") fn go(n: any, ok: bool) once -> void { if (ok) go(n - 1, n > 1) }
        module m { fn f(a: any, ok: bool) -> void { event.broadcast("ping") } }"#,
    );
    let project = export(&bench, "main.fuse").1;
    let (stage, sprite) = (&project["targets"][0], &project["targets"][1]);
    let values = |map: &Value| Value::from_iter(map.as_object().unwrap().values().cloned());
    assert_eq!(values(&stage["variables"]), json!([["best score", "Infinity"]]));
    assert_eq!(values(&stage["broadcasts"]), json!(["ping"]));
    assert_eq!((&sprite["variables"], &sprite["lists"]), (&json!({}), &json!({})));
    let prototypes = blocks(sprite, "procedures_prototype");
    let codes: Vec<&Value> =
        prototypes.iter().map(|block| &block["mutation"]["proccode"]).collect();
    assert_eq!(codes, ["go %s if %b [100\\%s]", "m.f(a = %s, ok = %b)"]);
    assert_eq!(prototypes[0]["mutation"]["argumentnames"], r#"["n","ok"]"#);
    assert_eq!(prototypes[0]["mutation"]["warp"], "true");
}

#[test]
fn every_block_is_linked_both_ways_and_nothing_follows_a_cap() {
    let mut checked = 0;
    for case in cases_of(Language::Fuse).iter().filter(|case| case.runs() && case.args.is_empty()) {
        let bench = workbench!();
        // `serde_json` cannot read half of a UTF-16 pair.
        case.all_files()
            .iter()
            .for_each(|(path, text)| _ = bench.write(path, text.replace("\\ud", "\\u0")));
        for target in export(&bench, &case.entry()).1["targets"].as_array().unwrap() {
            let all = target["blocks"].as_object().unwrap();
            let mut children = 0;
            for (id, block) in all {
                let inputs = block["inputs"].as_object().unwrap().values().map(|input| &input[1]);
                for child in inputs.chain([&block["next"]]).filter_map(Value::as_str) {
                    assert_eq!(all[child]["parent"], **id, "{}", case.name);
                    children += 1;
                }
                let is_cap = ["control_forever", "control_delete_this_clone"]
                    .contains(&block["opcode"].as_str().unwrap())
                    || block["mutation"]["hasnext"] == "false";
                assert!(!is_cap || block["next"].is_null(), "{}", case.name);
            }
            assert_eq!(
                children,
                all.values().filter(|block| block["topLevel"] == false).count(),
                "{}",
                case.name
            );
            checked += children;
        }
    }
    assert!(checked > 1000);
}

#[test]
fn an_asset_that_scratch_cannot_load_is_named() {
    let bench = workbench!();
    bench
        .write("a.tiff", "")
        .write("project.yaml", "targets: []\nstage:\n  backdrops: [{ name: a, path: a.tiff }]\n");
    let outcome =
        bench.run(&["build", "project.yaml", "-o", "out.sb3", "--message-format", "short"]);
    assert!(
        outcome.stderr.starts_with("project.yaml:3:32: error: Scratch cannot load `a.tiff`"),
        "{}",
        outcome.stderr
    );
    assert_eq!(bench.read("out.sb3"), None);
}

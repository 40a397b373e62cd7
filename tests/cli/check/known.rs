//! The values of a second implementation, for the additions to the rules language.

use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, project};

#[test]
fn every_value_in_additions_json() {
    let text = std::fs::read_to_string(project("tests/rules/additions.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_str(&text).unwrap();
    assert_eq!(cases.len(), 30);
    let sandbox = Sandbox::new();
    for case in cases {
        let text = |key: &str| case[key].as_str().unwrap();
        let mut line = format!("check --json --graph {} --model {}", text("graph"), text("model"));
        let sets = case["set"].as_object().unwrap().iter();
        line.extend(sets.map(|(name, value)| format!(" --set {name}={value}")));
        line.extend(case.get("corrupt").map(|faults| format!(" --corrupt {faults}")));
        line.extend(case.get("rounds").map(|_| " --rounds"));
        line.extend((case["fair"] == true).then_some(" --fair"));
        let mut command = sandbox.command(&line);
        command.arg("--protocol").arg(project("tests/rules").join(text("file")));
        let passes = case["stabilizes"] == true && case["recurs"] != false;
        let report = Ran::of(&mut command).exits(i32::from(!passes)).parsed();

        let result = &report["results"][0];
        let (verdict, worst) = (&result["verdict"], &result["worst"]);
        let found = json!({
            "stabilizes": verdict == "stabilizes" || verdict == "starves",
            "recurs": verdict == "stabilizes",
            "states": result["states"], "safe": result["safe"],
            "weak": result["weak"], "closed": result["closed"],
            "moves": worst["moves"], "steps": worst["steps"], "rounds": worst["rounds"],
        });
        for (key, value) in found.as_object().unwrap() {
            assert_eq!(value, case.get(key).unwrap_or(value), "{key} of {case}");
        }
        for unit in ["steps", "moves"] {
            match case.get(format!("expected_{unit}")).and_then(Value::as_f64) {
                None => assert_eq!(result["expected"], Value::Null, "{case}"),
                Some(known) => {
                    let found = result["expected"][unit].as_f64().unwrap();
                    assert!((found / known - 1.0).abs() < 1e-5, "{found} {unit} in {case}");
                }
            }
        }
    }
}

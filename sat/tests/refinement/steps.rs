use essence_lang::control::Control;
use essence_lang::refine::steps;

use super::*;

#[test]
fn each_step_starts_where_the_last_ended_and_the_last_is_the_model() {
    let (instance, sources) = load("find a, b : set of int(1..3) such that |a intersect b| < 2");
    let model = model(&instance, &Choice::default());
    let steps = steps(&model, 0, &sources, &Control::default()).unwrap();
    let rules: Vec<_> = steps.iter().map(|step| step.rule).collect();
    assert_eq!(rules, ["size by counting", "membership by look-up"]);
    assert_eq!(steps[0].before.text, "|a intersect b| < 2");
    assert_eq!(&steps[0].before.text[steps[0].before.changed.clone()], "|a intersect b|");
    assert!(steps.windows(2).all(|pair| pair[0].after.text == pair[1].before.text));
    assert_eq!(steps.last().unwrap().after.text, model.show(&model.constraints[0].term));
}

//! The decisions that have been made by hand. They last from one model to the next, so that the
//! models can be compared, and they never change which solutions are found.

use super::Workbench;
use super::changes::Change;

#[derive(Default)]
pub(super) struct Led {
    /// As they were typed, oldest first.
    pub(super) decisions: Vec<String>,
    /// The decisions that were last shown, and what came of them under each model.
    compared: Vec<String>,
    outcomes: Vec<(String, String)>,
}

impl Workbench {
    pub fn decisions(&self) -> &[String] {
        &self.led.decisions
    }

    /// Each becomes a change that `:undo` can take back.
    pub fn keep_decisions(&mut self, decisions: Vec<String>) {
        let mut kept = 0;
        self.changes.retain(|change| {
            kept += usize::from(matches!(change, Change::Decision));
            !matches!(change, Change::Decision) || kept <= decisions.len()
        });
        self.changes.extend((kept..decisions.len()).map(|_| Change::Decision));
        self.led.decisions = decisions;
    }

    /// Notes what came of the decisions under this model, and gives what did under the others.
    pub fn compare_propagation(
        &mut self,
        decisions: &[String],
        model: String,
        outcome: &str,
    ) -> Vec<(String, String)> {
        let Led { compared, outcomes, .. } = &mut self.led;
        let are_same = std::mem::replace(compared, decisions.to_vec()) == decisions;
        outcomes.retain(|(other, _)| are_same && *other != model);
        let others = outcomes.clone();
        outcomes.push((model, outcome.to_owned()));
        others
    }

    /// For when the spec or its parameters change.
    pub(super) fn forget_decisions(&mut self) {
        self.keep_decisions(vec![]);
        self.led = Led::default();
    }
}

//! Charges for the size of a value.

use super::Value;
use crate::budget::Budget;
use crate::control::Halt;

impl Budget {
    /// Pays a step for each member at every depth. Values share their parts, so one that is cheap
    /// to make could otherwise be far too large to compare or to print.
    #[inline]
    pub(crate) fn weigh(&mut self, value: &Value) -> Result<(), Halt> {
        if value.as_int().is_some() { Ok(()) } else { self.weigh_members(value) }
    }

    fn weigh_members(&mut self, value: &Value) -> Result<(), Halt> {
        self.spend(value.member_count() as u64)?;
        match (value, value.items(), value.pairs()) {
            (Value::Variant(_, field), ..) => self.weigh(field),
            (Value::Tuple(fields), ..) => fields.iter().try_for_each(|field| self.weigh(field)),
            // Members have one type, so the first speaks for all.
            (_, [Value::Bool(_) | Value::Int(_), ..], _) => Ok(()),
            (_, items, pairs) => {
                let sides = pairs.iter().flat_map(|(argument, image)| [argument, image]);
                items.iter().chain(sides).try_for_each(|member| self.weigh(member))
            }
        }
    }
}

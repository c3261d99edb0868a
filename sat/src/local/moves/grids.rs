//! Moves that follow the indices of a matrix or a function.

use super::Mover;

impl Mover {
    /// How far apart neighbours along that axis are in the grid.
    fn stride(&self, group: usize, axis: usize) -> usize {
        self.terrain.groups[group].shape[axis + 1..].iter().product()
    }

    /// Another place on the same line along the axis, more likely near than far.
    fn along(&mut self, group: usize, axis: usize, place: usize) -> Option<usize> {
        let (stride, length) = (self.stride(group, axis), self.terrain.groups[group].shape[axis]);
        let at = place / stride % length;
        let to = match self.random.u8(..3) {
            0 => self.random.usize(..length),
            1 => at.checked_sub(self.amount(at as i64) as usize)?,
            _ => at + self.amount((length - at - 1) as i64) as usize,
        };
        (to < length && to != at).then(|| place - at * stride + to * stride)
    }

    /// A place in the grid, and an axis.
    fn spot(&mut self, group: usize) -> Option<(usize, usize)> {
        let group = &self.terrain.groups[group];
        let axes = group.shape.len().checked_sub(1)?;
        Some((self.random.usize(..group.grid.len()), self.random.usize(..=axes)))
    }

    /// Variables that moves may not set follow from the others, and are passed over.
    fn exchange_places(&mut self, group: usize, a: usize, b: usize) -> Option<()> {
        let [a, b] = [a, b].map(|place| self.terrain.groups[group].grid[place]);
        if self.terrain.is_free(a) && self.terrain.is_free(b) {
            self.exchange(a, b)
        } else {
            Some(())
        }
    }

    pub(super) fn swap_twins(&mut self, group: usize) -> Option<()> {
        let count = self.terrain.groups[group].grid.len();
        let (a, b) = (self.random.usize(..count), self.random.usize(..count));
        for twin in 0..self.terrain.groups.len() {
            let other = &self.terrain.groups[twin];
            if other.shape == self.terrain.groups[group].shape && !other.is_sequences {
                self.exchange_places(twin, a, b)?;
            }
        }
        Some(())
    }

    pub(super) fn swap_blocks(&mut self, group: usize) -> Option<()> {
        let (first, axis) = self.spot(group)?;
        let second = self.along(group, axis, first)?;
        let mut offsets = vec![0];
        for other in (0..self.terrain.groups[group].shape.len()).filter(|&other| other != axis) {
            let (stride, length) =
                (self.stride(group, other), self.terrain.groups[group].shape[other]);
            let at = (first / stride % length) as isize;
            let steps = match self.random.u8(..if length <= 4 { 2 } else { 12 }) {
                0 => -at..length as isize - at,
                _ => 0..(self.amount(length as i64 / 2) as isize).min(length as isize - at),
            };
            offsets = steps
                .flat_map(|step| offsets.iter().map(move |it| it + step * stride as isize))
                .collect();
        }
        offsets.into_iter().try_for_each(|offset| {
            self.exchange_places(
                group,
                first.wrapping_add_signed(offset),
                second.wrapping_add_signed(offset),
            )
        })
    }

    pub(super) fn swap_corners(&mut self, group: usize) -> Option<()> {
        let ((a, axis), (_, across)) = (self.spot(group)?, self.spot(group)?);
        let across = if across == axis {
            (axis + 1) % self.terrain.groups[group].shape.len()
        } else {
            across
        };
        let value =
            |this: &Self, place: usize| this.network.value(this.terrain.groups[group].grid[place]);
        let b = (0..8).find_map(|_| {
            self.along(group, axis, a).filter(|&b| value(self, a) != value(self, b))
        })?;
        let mirrors = |this: &Self, c: usize| {
            value(this, c) == value(this, b) || value(this, c + b - a) == value(this, a)
        };
        let c = (0..16).find_map(|_| self.along(group, across, a).filter(|&c| mirrors(self, c)))?;
        self.exchange_places(group, a, b)?;
        self.exchange_places(group, c, c + b - a)
    }

    pub(super) fn transfer(&mut self, group: usize) -> Option<()> {
        let spare = |this: &Self, id| this.network.value(id) - this.network.graph.node(id).low;
        let (giver, taker) = (0..8).find_map(|_| {
            let (giver, mut taker) = match self.spot(group) {
                Some((place, axis)) => {
                    let other = self.along(group, axis, place)?;
                    [place, other].map(|place| self.terrain.groups[group].grid[place]).into()
                }
                None => (self.member(group)?, self.member(group)?),
            };
            if self.random.u8(..16) == 0 {
                taker = self.member(group)?;
            }
            (giver != taker && spare(self, giver) > 0).then_some((giver, taker))
        })?;
        let most =
            spare(self, giver).min(self.network.graph.node(taker).high - self.network.value(taker));
        let amount = if self.random.bool() { most } else { self.amount(most) };
        self.put((giver, self.network.value(giver) - amount))?;
        self.put((taker, self.network.value(taker) + amount))
    }
}

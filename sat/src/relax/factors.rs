//! The simplex's basis as a product of sparse factors, which solves equations with it both ways.
//!
//! Gaussian elimination splits the basis into a lower and an upper triangle. Each later pivot or new
//! row adds one more simple factor, until eliminating afresh is cheaper.

/// A pivot may be this small a share of the largest entry in its column.
const STABLE: f64 = 0.1;
const SINGULAR: f64 = 1e-9;
pub(super) const NEGLIGIBLE: f64 = 1e-12;

pub(super) type Entries = Vec<(u32, f64)>;

/// Lists of entries, end to end.
#[derive(Clone, Default)]
struct Lists {
    entries: Entries,
    ends: Vec<u32>,
}

impl Lists {
    fn clear(&mut self) {
        self.entries.clear();
        self.ends.clear();
    }

    fn push(&mut self, entries: impl IntoIterator<Item = (u32, f64)>) {
        self.entries.extend(entries);
        self.ends.push(self.entries.len() as u32);
    }

    #[inline]
    fn get(&self, list: usize) -> &[(u32, f64)] {
        let start = list.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.entries[start as usize..self.ends[list] as usize]
    }

    /// Takes a multiple of that list from the vector, and returns the work.
    #[inline]
    fn subtract(&self, list: usize, times: f64, vector: &mut [f64]) -> u64 {
        let entries = self.get(list);
        entries.iter().for_each(|&(at, entry)| vector[at as usize] -= times * entry);
        3 + entries.len() as u64
    }

    #[inline]
    fn dot(&self, list: usize, vector: &[f64]) -> f64 {
        self.get(list).iter().map(|&(at, entry)| entry * vector[at as usize]).sum()
    }
}

#[derive(Clone, Copy)]
struct Step {
    row: u32,
    place: u32,
    /// One over the pivot.
    scale: f64,
}

#[derive(Clone, Copy)]
enum Update {
    /// Another column took this place. Its list is what the old basis made of that column.
    Pivot { place: u32, scale: f64 },
    /// A row came, and its value took this place. Its list is its entries by place.
    Row { place: u32 },
}

#[derive(Clone, Default)]
pub(super) struct Factors {
    steps: Vec<Step>,
    /// By step, what is left of its row, and by place, the same entries as a column.
    upper_rows: Lists,
    upper_columns: Lists,
    /// The rows of which multiples were taken from others, and those multiples.
    lower_rows: Vec<u32>,
    lower: Lists,
    updates: Vec<Update>,
    changes: Lists,
    remainder: Remainder,
    /// The work of the last elimination, and that spent on the updates since.
    price: u64,
    overhead: u64,
    pub(super) work: u64,
}

/// What is still to be eliminated. It is kept for its room.
#[derive(Clone, Default)]
struct Remainder {
    rows: Vec<Entries>,
    /// By place, the rows that have an entry there, or had one when they were eliminated.
    columns: Vec<Vec<u32>>,
    counts: Vec<u32>,
    is_done: Vec<bool>,
    open: Vec<u32>,
    /// Places and rows that may have one entry left. Those cost nothing to eliminate.
    short_columns: Vec<u32>,
    short_rows: Vec<u32>,
    /// By place, the pivot row's entry.
    spread: Vec<f64>,
}

impl Remainder {
    fn fill<'a>(&mut self, columns: impl ExactSizeIterator<Item = &'a [(u32, f64)]>) {
        let size = columns.len();
        self.rows.resize_with(size, Vec::new);
        self.columns.resize_with(size, Vec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        for ((place, entries), rows) in (0..).zip(columns).zip(&mut self.columns) {
            rows.clear();
            rows.extend(entries.iter().map(|entry| entry.0));
            entries.iter().for_each(|&(row, entry)| self.rows[row as usize].push((place, entry)));
        }
        self.counts = self.columns.iter().map(|rows| rows.len() as u32).collect();
        (self.is_done, self.spread) = (vec![false; size], vec![0.0; size]);
        self.open = (0..size as u32).collect();
        self.short_columns = (0..size as u32).filter(|&it| self.counts[it as usize] == 1).collect();
        self.short_rows =
            (0..size as u32).filter(|&it| self.rows[it as usize].len() == 1).collect();
    }

    /// The place's entries in the rows that are left.
    fn column(&self, place: u32) -> impl Iterator<Item = (u32, f64)> {
        let rows = self.columns[place as usize].iter().filter(|&&row| !self.is_done[row as usize]);
        rows.filter_map(move |&row| {
            Some((row, self.rows[row as usize].iter().find(|entry| entry.0 == place)?.1))
        })
    }

    /// A place whose elimination should make few new entries.
    fn next_place(&mut self, work: &mut u64) -> Option<u32> {
        while let Some(place) = self.short_columns.pop() {
            if self.counts[place as usize] == 1 {
                return Some(place);
            }
        }
        while let Some(row) = self.short_rows.pop() {
            if let (false, &[(place, _)]) =
                (self.is_done[row as usize], &self.rows[row as usize][..])
                && self.counts[place as usize] > 0
            {
                return Some(place);
            }
        }
        *work += self.open.len() as u64;
        self.open.retain(|&place| self.counts[place as usize] > 0);
        self.open.iter().copied().min_by_key(|&place| self.counts[place as usize])
    }

    /// Takes a multiple of the pivot row, which is in `spread`, from another.
    fn reduce(&mut self, row: u32, place: u32, times: f64, pivot_row: &[(u32, f64)]) {
        let entries = &mut self.rows[row as usize];
        entries.retain_mut(|(at, entry)| {
            *entry -= times * std::mem::take(&mut self.spread[*at as usize]);
            *at != place
        });
        for &(at, entry) in pivot_row {
            if std::mem::replace(&mut self.spread[at as usize], entry) != 0.0 {
                entries.push((at, -times * entry));
                self.columns[at as usize].push(row);
                self.counts[at as usize] += 1;
            }
        }
        self.short_rows.extend((entries.len() == 1).then_some(row));
    }
}

impl Factors {
    /// Starts afresh from these columns. If some depend on others, gives their places, each with a
    /// row whose value can take that place, and must be called again.
    pub(super) fn eliminate<'a>(
        &mut self,
        columns: impl ExactSizeIterator<Item = &'a [(u32, f64)]>,
    ) -> Vec<(usize, usize)> {
        let (size, before, rest) = (columns.len(), self.work, &mut self.remainder);
        rest.fill(columns);
        (self.steps, self.lower_rows, self.updates) = Default::default();
        [&mut self.upper_rows, &mut self.lower, &mut self.changes]
            .into_iter()
            .for_each(Lists::clear);
        let (mut column, mut is_placed) = (vec![], vec![false; size]);
        while let Some(place) = rest.next_place(&mut self.work) {
            column.clear();
            column.extend(rest.column(place));
            rest.counts[place as usize] = 0;
            let largest = column.iter().fold(0.0, |most, entry| entry.1.abs().max(most));
            let stable = column.iter().filter(|it| it.1.abs() >= (STABLE * largest).max(SINGULAR));
            let Some(&(row, pivot)) = stable.min_by_key(|it| rest.rows[it.0 as usize].len()) else {
                continue;
            };
            (rest.is_done[row as usize], is_placed[place as usize]) = (true, true);
            let others = rest.rows[row as usize].iter().copied();
            self.upper_rows.push(others.filter(|entry| rest.counts[entry.0 as usize] > 0));
            let pivot_row = self.upper_rows.get(self.steps.len());
            self.steps.push(Step { row, place, scale: pivot.recip() });
            column.retain(|entry| entry.0 != row);
            pivot_row.iter().for_each(|&(at, entry)| rest.spread[at as usize] = entry);
            for &(other, entry) in &column {
                rest.reduce(other, place, entry / pivot, pivot_row);
                self.work += 2 * (rest.rows[other as usize].len() + pivot_row.len()) as u64;
            }
            for &(at, _) in pivot_row {
                rest.spread[at as usize] = 0.0;
                rest.counts[at as usize] -= 1;
                rest.short_columns.extend((rest.counts[at as usize] == 1).then_some(at));
            }
            if !column.is_empty() {
                self.lower_rows.push(row);
                self.lower.push(column.iter().map(|&(other, entry)| (other, entry / pivot)));
            }
            self.work += 40 + 10 * pivot_row.len() as u64;
        }
        let spare_rows = (0..size).filter(|&row| !rest.is_done[row]);
        let lacking = (0..size).filter(|&place| !is_placed[place]).zip(spare_rows).collect();
        self.transpose_upper(size);
        (self.price, self.overhead) = (self.work - before, 0);
        lacking
    }

    fn transpose_upper(&mut self, size: usize) {
        let Lists { entries, ends } = &mut self.upper_columns;
        *ends = vec![0; size];
        self.upper_rows.entries.iter().for_each(|entry| ends[entry.0 as usize] += 1);
        let mut start = 0;
        ends.iter_mut().for_each(|end| start += std::mem::replace(end, start));
        entries.resize(self.upper_rows.entries.len(), (0, 0.0));
        for (number, step) in self.steps.iter().enumerate() {
            for &(place, entry) in self.upper_rows.get(number) {
                entries[ends[place as usize] as usize] = (step.row, entry);
                ends[place as usize] += 1;
            }
        }
    }

    /// Whether the updates have cost more than eliminating again would.
    pub(super) fn is_worn(&self) -> bool {
        self.overhead > 2 * self.price + 2000
    }

    /// `effects` is what [`Factors::solve`] made of the column that now has the place.
    pub(super) fn exchange(&mut self, place: usize, effects: &[f64]) {
        self.updates.push(Update::Pivot { place: place as u32, scale: effects[place].recip() });
        let others =
            (0..).zip(effects).filter(|it| it.1.abs() > NEGLIGIBLE && it.0 != place as u32);
        self.changes.push(others.map(|(at, &effect)| (at, effect)));
    }

    /// For a new last row with these entries by place, whose own value takes the new last place.
    pub(super) fn add_row(&mut self, place: usize, entries: impl Iterator<Item = (u32, f64)>) {
        self.updates.push(Update::Row { place: place as u32 });
        self.changes.push(entries);
    }

    /// The multiples of the basic columns, by place, that add up to this column.
    pub(super) fn solve(&mut self, mut column: Vec<f64>) -> Vec<f64> {
        let mut work = 2 * column.len() as u64;
        for (list, &row) in self.lower_rows.iter().enumerate() {
            if column[row as usize].abs() > NEGLIGIBLE {
                work += self.lower.subtract(list, column[row as usize], &mut column);
            }
        }
        let mut result = column.clone();
        for step in self.steps.iter().rev() {
            let multiple = column[step.row as usize] * step.scale;
            result[step.place as usize] = multiple;
            if multiple.abs() > NEGLIGIBLE {
                work += self.upper_columns.subtract(step.place as usize, multiple, &mut column);
            }
        }
        let mut overhead = self.updates.len() as u64;
        for (list, &update) in self.updates.iter().enumerate() {
            match update {
                Update::Pivot { place, scale } if result[place as usize].abs() > NEGLIGIBLE => {
                    result[place as usize] *= scale;
                    overhead += self.changes.subtract(list, result[place as usize], &mut result);
                }
                Update::Pivot { place, .. } => result[place as usize] = 0.0,
                Update::Row { place } => {
                    result[place as usize] =
                        self.changes.dot(list, &result) - result[place as usize];
                    overhead += self.changes.get(list).len() as u64;
                }
            }
        }
        (self.work, self.overhead) = (self.work + work + overhead, self.overhead + overhead);
        result
    }

    /// The multiples of the rows whose sum has these entries, by place, in the basic columns.
    pub(super) fn solve_transposed(&mut self, mut row: Vec<f64>) -> Vec<f64> {
        for (list, &update) in self.updates.iter().enumerate().rev() {
            match update {
                Update::Pivot { place, scale } => {
                    row[place as usize] =
                        (row[place as usize] - self.changes.dot(list, &row)) * scale
                }
                Update::Row { place } => {
                    row[place as usize] = -row[place as usize];
                    self.changes.subtract(list, row[place as usize], &mut row);
                }
            }
        }
        let overhead = self.changes.entries.len() as u64;
        let mut work = (2 * row.len() + self.lower.entries.len()) as u64;
        let mut result = row.clone();
        for (list, step) in self.steps.iter().enumerate() {
            let multiple = row[step.place as usize] * step.scale;
            result[step.row as usize] = multiple;
            if multiple.abs() > NEGLIGIBLE {
                work += self.upper_rows.subtract(list, multiple, &mut row);
            }
        }
        for (list, &row) in self.lower_rows.iter().enumerate().rev() {
            result[row as usize] -= self.lower.dot(list, &result);
        }
        (self.work, self.overhead) = (self.work + work + overhead, self.overhead + overhead);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dense(entries: &Entries, size: usize) -> Vec<f64> {
        let mut column = vec![0.0; size];
        entries.iter().for_each(|&(row, entry)| column[row as usize] = entry);
        column
    }

    fn assert_inverts(factors: &mut Factors, basis: &[Entries]) {
        for (place, column) in basis.iter().enumerate() {
            let unit = dense(&vec![(place as u32, 1.0)], basis.len());
            let solved = factors.solve(dense(column, basis.len()));
            let multiples = factors.solve_transposed(unit.clone());
            for (at, other) in basis.iter().enumerate() {
                let entry: f64 = other.iter().map(|it| it.1 * multiples[it.0 as usize]).sum();
                assert!((solved[at] - unit[at]).abs() < 1e-6 && (entry - unit[at]).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn it_inverts_a_basis_through_repairs_pivots_and_new_rows() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut entries = |size: usize| -> Entries {
            let all =
                (0..size as u32).map(|row| (row, f64::from(random.i32(-3..=3)), random.u8(..4)));
            all.filter(|it| it.1 != 0.0 && it.2 == 0).map(|it| (it.0, it.1)).collect()
        };
        for size in (1..20).cycle().take(100) {
            let mut basis: Vec<Entries> = (0..size).map(|_| entries(size)).collect();
            let mut factors = Factors::default();
            for (place, row) in factors.eliminate(basis.iter().map(Vec::as_slice)) {
                basis[place] = vec![(row as u32, -1.0)];
            }
            assert_eq!(factors.eliminate(basis.iter().map(Vec::as_slice)), []);
            for _ in 0..4 {
                let (last, row) = (basis.len() as u32, entries(basis.len()));
                row.iter().for_each(|&(place, entry)| basis[place as usize].push((last, entry)));
                factors.add_row(basis.len(), row.into_iter());
                basis.push(vec![(last, -1.0)]);
                let column = entries(basis.len());
                let effects = factors.solve(dense(&column, basis.len()));
                if let Some(place) = effects.iter().position(|effect| effect.abs() > 0.1) {
                    factors.exchange(place, &effects);
                    basis[place] = column;
                }
                assert_inverts(&mut factors, &basis);
            }
        }
    }
}

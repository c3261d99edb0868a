use essence_sat::{Error, Pipeline};

const SPEC: &str = "given n : int
    find queen : function (total, injective) int(1..n) --> int(1..n)
    such that forAll a, b : int(1..n), a < b . |queen(a) - queen(b)| != b - a";

fn main() -> Result<(), Error> {
    for solution in Pipeline::new(SPEC).set("n", "6").solutions()? {
        print!("{}", solution?);
    }
    Ok(())
}

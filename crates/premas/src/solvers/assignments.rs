//! Values that options give to variables.

use premas_algebra::Rational;

use crate::Error;

/// The value of each of the `names` that has one. `kind` completes the sentence about any other name.
pub(super) fn values_of(
    names: &[String],
    given: &[(String, Rational)],
    kind: &str,
) -> Result<Vec<Option<Rational>>, Error> {
    let mut values = vec![None; names.len()];
    for (name, value) in given {
        let Some(index) = names.iter().position(|known| known == name) else {
            return Err(Error::input(format!("--at: `{name}` is not {kind} {}", names.join(", "))));
        };
        if values[index].replace(value.clone()).is_some() {
            return Err(Error::input(format!("--at: `{name}` is given twice")));
        }
    }
    Ok(values)
}

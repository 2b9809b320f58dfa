//! Terms from Python, and results and errors for it.

use premas::{Error, ErrorKind, Expression, Integer, Rational, System};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde_json::Value;

/// An integer, which comes as its digits.
struct Digits(Integer);

impl FromPyObject<'_, '_> for Digits {
    type Error = PyErr;

    fn extract(digits: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Integer::parse(&digits.extract::<String>()?).map(Self).ok_or_else(|| PyValueError::new_err("not an integer"))
    }
}

/// Exponents, a numerator and a positive denominator.
type Term = (Vec<u32>, Digits, Digits);

/// The variables, how many of them are parameters, and the terms of each equation.
#[derive(FromPyObject)]
pub struct Terms(Vec<String>, usize, Vec<Vec<Term>>);

impl Terms {
    pub fn into_system(self) -> Result<System, Error> {
        let Self(variables, parameters, equations) = self;
        let term = |(exponents, above, below): Term| (exponents, Rational::new(above.0, below.0));
        let equation = |terms: Vec<Term>| Expression::from_terms(&variables, terms.into_iter().map(term));
        let equations = equations.into_iter().map(equation).collect::<Result<Vec<_>, _>>()?;
        System::new(&variables, equations)?.with_parameters(parameters)
    }
}

pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(truth) => truth.into_bound_py_any(py),
        Value::Number(number) => match number.as_i64() {
            Some(integer) => integer.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(items) => {
            let items = items.iter().map(|item| to_python(py, item)).collect::<PyResult<Vec<_>>>()?;
            Ok(PyList::new(py, items)?.into_any())
        }
        Value::Object(fields) => {
            py.check_signals()?;
            let dict = PyDict::new(py);
            fields.iter().try_for_each(|(key, item)| dict.set_item(key, to_python(py, item)?))?;
            Ok(dict.into_any())
        }
    }
}

/// An instance of a class in `premas.errors`.
pub fn exception(py: Python<'_>, kind: ErrorKind, message: String, position: Option<(usize, usize)>) -> PyErr {
    let class = match kind {
        ErrorKind::Input => "InputError",
        ErrorKind::Limit => "LimitError",
        _ => "Error",
    };
    let instance = py.import("premas.errors").and_then(|errors| errors.getattr(class)?.call1((message, position)));
    instance.map_or_else(|error| error, PyErr::from_value)
}

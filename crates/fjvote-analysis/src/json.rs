use serde::Serialize;
use serde_json::Value;

/// Below this an f64 holds every whole number, so one that looks whole is not merely too large for a fraction.
const EXACT_BELOW: f64 = 1e15;

/// A result as the command prints it. Whole numbers have no fraction, so that 190 votes are `190`.
pub fn to_json(result: &impl Serialize) -> Value {
    let mut value = serde_json::to_value(result).unwrap_or_default();
    tidy(&mut value);
    value
}

fn tidy(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(tidy),
        Value::Object(fields) => fields.values_mut().for_each(tidy),
        Value::Number(number) if number.is_f64() => {
            if let Some(whole) = number.as_f64().filter(|number| number.fract() == 0.0 && number.abs() < EXACT_BELOW) {
                *value = (whole as i64).into();
            }
        }
        _ => {}
    }
}

//! Integers and Booleans, as other programs write them.

/// Takes `31`, `31.0`, `3.1e+1`, `0x1F`, `0o37`, `0b11111` and `1_000`. The value is exact.
pub(super) fn integer(text: &str) -> Option<i64> {
    text.parse().ok().or_else(|| wide_integer(text)?.try_into().ok())
}

/// Whether the text is a whole number that is too large to hold.
pub(super) fn overflows(text: &str) -> bool {
    wide_integer(text).is_some_and(|number| i64::try_from(number).is_err())
}

/// Saturates.
fn wide_integer(text: &str) -> Option<i128> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let sign = if text.starts_with('-') { -1 } else { 1 };
    if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let digits = unsigned.replace('_', "").to_lowercase();
    let size = match digits.split_at_checked(2) {
        Some(("0x", rest)) => in_radix(rest, 16),
        Some(("0o", rest)) => in_radix(rest, 8),
        Some(("0b", rest)) => in_radix(rest, 2),
        _ => decimal(&digits),
    };
    Some(sign * size?)
}

fn in_radix(digits: &str, radix: u32) -> Option<i128> {
    let number = digits.chars().try_fold(0i128, |number, digit| {
        Some(number.saturating_mul(radix.into()).saturating_add(digit.to_digit(radix)?.into()))
    });
    number.filter(|_| !digits.is_empty())
}

fn decimal(text: &str) -> Option<i128> {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let significant = digits.trim_end_matches('0');
    let zeros = whole.len() as i64 + i64::from(exponent.parse::<i32>().ok()?);
    match significant {
        "" => Some(0),
        _ => {
            let zeros = u32::try_from(zeros - significant.len() as i64).ok()?;
            Some(in_radix(significant, 10)?.saturating_mul(10i128.saturating_pow(zeros)))
        }
    }
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "on" => Some(true),
        "false" | "no" | "off" => Some(false),
        _ => None,
    }
}

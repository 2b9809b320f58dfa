//! Balls on the wire, bit for bit.

use crate::flint::*;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Ball, Integer};

#[derive(Serialize, Deserialize)]
enum Wire {
    /// `mantissa·2^exponent ± radius·2^(radius_exponent − 30)`, the radius as FLINT holds it.
    Finite { mantissa: Integer, exponent: Integer, radius: u32, radius_exponent: Integer },
    /// A ball that says nothing.
    Indeterminate,
}

impl Serialize for Ball {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !self.is_finite() {
            return Wire::Indeterminate.serialize(serializer);
        }
        let (mut mantissa, mut exponent) = (Integer::zero(), Integer::zero());
        // SAFETY: all values are initialised and the midpoint is finite.
        let rad = unsafe {
            let raw = &*self.raw();
            arf_get_fmpz_2exp(mantissa.raw_mut(), exponent.raw_mut(), &raw.mid);
            &raw.rad
        };
        let radius_exponent = Integer::view(&rad.exp).clone();
        Wire::Finite { mantissa, exponent, radius: rad.man as u32, radius_exponent }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Ball {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut ball = Ball::zero();
        match Wire::deserialize(deserializer)? {
            // SAFETY: the ball is initialised.
            Wire::Indeterminate => unsafe { arb_indeterminate(ball.raw_mut()) },
            Wire::Finite { mantissa, exponent, radius, radius_exponent } => {
                if !(radius >> 29 == 1 || radius == 0 && radius_exponent.is_zero()) {
                    return Err(serde::de::Error::custom("a ball's radius is not normalised"));
                }
                // SAFETY: all values are initialised, and the radius has the form that FLINT requires.
                unsafe {
                    let raw = &mut *ball.raw_mut();
                    arf_set_fmpz_2exp(&mut raw.mid, mantissa.raw(), exponent.raw());
                    fmpz_set(&mut raw.rad.exp, radius_exponent.raw());
                    raw.rad.man = radius.into();
                }
            }
        }
        Ok(ball)
    }
}

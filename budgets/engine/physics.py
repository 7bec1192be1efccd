"""The laboratory's physical formulas.

Each takes numbers or arrays, real or complex: arrays serve Monte Carlo, and complex arguments
give derivatives. Outside its domain a formula gives NaN; `functions.FUNCTIONS` holds versions
that refuse instead.

>>> round(float(water_density(20)), 4)
998.2067
"""

import numpy as np

from labcal.thermometry.reference import ZERO_CELSIUS, real, within
from labcal.thermometry.reference import Values as Values

SECOND_RADIATION_CONSTANT = 14387.752  # µm K
WEIGHT_DENSITY = 8000.0  # kg/m³, by the convention for weighing in air
# IEC 60751
PT100_R0, PT100_A, PT100_B, PT100_C = 100.0, 3.9083e-3, -5.775e-7, -4.183e-12


def water_density(t: Values) -> Values:
    """Air-free water at `t` °C and 101325 Pa, in kg/m³ (Tanaka et al., 2001)."""
    excess = (t - 3.983035) * (t - 3.983035) * (t + 301.797) / (522528.9 * (t + 69.34881))
    return 999.974950 * (1 - excess)


def air_density(t: Values, p: Values, rh: Values) -> Values:
    """Moist air at `t` °C, `p` Pa and `rh` %, with 0.04 % CO₂, in kg/m³ (CIPM-2007)."""
    kelvin = _positive(t + ZERO_CELSIUS)
    saturation: Values = np.exp(
        (1.2378847e-5 * kelvin - 1.9121316e-2) * kelvin + 33.93711047 - 6343.1645 / kelvin
    )
    enhancement = 1.00062 + 3.14e-8 * p + 5.6e-7 * t * t
    vapour = rh / 100 * enhancement * saturation / _positive(p)
    virial = (
        1.58123e-6
        + (-2.9331e-8 + 1.1043e-10 * t) * t
        + (5.707e-6 - 2.051e-8 * t) * vapour
        + (1.9898e-4 - 2.376e-6 * t) * vapour * vapour
    )
    ratio = p / kelvin
    compressibility = 1 - ratio * virial + ratio * ratio * (1.83e-11 - 0.765e-8 * vapour * vapour)
    dry_air = ratio * 28.96546e-3 / (compressibility * 8.314472)
    return dry_air * (1 - vapour * (1 - 18.01528 / 28.96546))


def z_factor(t: Values, p: Values, rh: Values, t_air: Values | None = None) -> Values:
    """Volume of water per balance reading in µl/mg (ISO 8655-6). The air is at `t` by default."""
    air = air_density(t if t_air is None else t_air, p, rh)
    return 1000 * (1 - air / WEIGHT_DENSITY) / (water_density(t) - air)


def vapour_pressure_water(t: Values) -> Values:
    """Saturation over pure water at `t` °C, also supercooled, in Pa (Sonntag, 1990)."""
    terms = (-6096.9385, 21.2409642, -2.711193e-2, 1.673952e-5, 2.433502)
    return _sonntag(within(t, -101, 101), *terms)


def vapour_pressure_ice(t: Values) -> Values:
    """Saturation over pure ice at `t` °C, in Pa (Sonntag, 1990)."""
    terms = (-6024.5282, 29.32707, 1.0613868e-2, -1.3198825e-5, -0.49382577)
    return _sonntag(within(t, -101, 1), *terms)


def _sonntag(t: Values, a: float, b: float, c: float, d: float, e: float) -> Values:
    kelvin = t + ZERO_CELSIUS
    pressure: Values = np.exp(a / kelvin + b + (c + d * kelvin) * kelvin + e * np.log(kelvin))
    return pressure


def cvd_resistance(
    t: Values, r0: Values = PT100_R0, a: Values = PT100_A, b: Values = PT100_B, c: Values = PT100_C
) -> Values:
    """Callendar-Van Dusen: a platinum thermometer's resistance at `t` °C."""
    cold: Values = np.where(real(t) < 0, c, 0.0)
    return r0 * (1 + t * (a + t * (b + cold * (t - 100) * t)))


def cvd_temperature(
    r: Values, r0: Values = PT100_R0, a: Values = PT100_A, b: Values = PT100_B, c: Values = PT100_C
) -> Values:
    """The inverse of `cvd_resistance`: exact from 0 °C up, and by Newton's method below."""
    rise = _positive(r) / r0 - 1
    t: Values = 2 * rise / (a + np.sqrt(_positive(a * a + 4 * b * rise)))
    cold: Values = np.where(real(t) < 0, c, 0.0)
    if not np.any(cold):
        return t
    for _ in range(6):
        residual = t * (a + t * (b + cold * (t - 100) * t)) - rise
        step = residual / (a + t * (2 * b + cold * (4 * t - 300) * t))
        t = t - step
    return np.where(np.abs(step) < 1e-6, t, np.nan)


def sakuma_hattori(t: Values, centre: Values, width: Values) -> Values:
    """Relative signal from a blackbody at `t` °C in a band of that centre and width in µm."""
    a, b = _band(centre, width)
    return 1 / np.expm1(SECOND_RADIATION_CONSTANT / (a * _positive(t + ZERO_CELSIUS) + b))


def sakuma_hattori_inverse(signal: Values, centre: Values, width: Values) -> Values:
    """The temperature in °C of the blackbody that gives `signal`."""
    a, b = _band(centre, width)
    exponent: Values = np.log(1 + 1 / _positive(signal))
    return (SECOND_RADIATION_CONSTANT / exponent - b) / a - ZERO_CELSIUS


def sakuma_hattori_slope(t: Values, centre: Values, width: Values) -> Values:
    """dS/dT of `sakuma_hattori`, per kelvin."""
    a, b = _band(centre, width)
    signal = sakuma_hattori(t, centre, width)
    product = a * (t + ZERO_CELSIUS) + b
    return signal * (1 + signal) * a * SECOND_RADIATION_CONSTANT / (product * product)


def _band(centre: Values, width: Values) -> tuple[Values, Values]:
    squared = (width / centre) * (width / centre)
    return _positive(centre * (1 - squared / 2)), SECOND_RADIATION_CONSTANT * squared / 24


def _positive(values: Values) -> Values:
    return np.where(real(values) > 0, values, np.nan)

"""The ITS-90 reference function of platinum resistance thermometers (equations 9a and 10a).

>>> round(float(REFERENCE_RATIO(419.527)), 8)  # The freezing point of zinc.
2.5689173
"""

import numpy as np

from labcal.thermometry.reference import ZERO_CELSIUS, ReferenceFunction, Values, polynomial, real

HYDROGEN, ARGON, MERCURY, WATER = -259.3467, -189.3442, -38.8344, 0.01
GALLIUM, INDIUM, TIN, ZINC, ALUMINIUM, SILVER = 29.7646, 156.5985, 231.928, 419.527, 660.323, 961.78

_A = (
    *(-2.13534729, 3.18324720, -1.80143597, 0.71727204, 0.50344027, -0.61899395, -0.05332322),
    *(0.28021362, 0.10715224, -0.29302865, 0.04459872, 0.11868632, -0.05248134),
)
_C = (
    *(2.78157254, 1.64650916, -0.13714390, -0.00649767, -0.00234444),
    *(0.00511868, 0.00187982, -0.00204472, -0.00046122, 0.00045724),
)


def _ratio(t: Values) -> Values:
    kelvin = t + ZERO_CELSIUS
    cold = np.exp(polynomial((np.log(kelvin / 273.16) + 1.5) / 1.5, _A))
    return np.where(real(t) < WATER, cold, polynomial((kelvin - 754.15) / 481, _C))


REFERENCE_RATIO = ReferenceFunction(_ratio, HYDROGEN, SILVER, rises_from=HYDROGEN)

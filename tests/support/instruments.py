"""A fictional multimeter, as its maker's table would be pasted."""

METER_TABLE = """\
Function\tRange\tFrequency\tResolution\tAccuracy
DC voltage\t±600 mV\t\t0.1 mV\t0.09 % + 2 digits
DC voltage\t±6 V\t\t1 mV\t0.09 % + 2 digits
DC voltage\t±60 V\t\t0.01 V\t0.09 % + 2 digits
AC voltage\t6 V\t45 Hz to 1 kHz\t0.001 V\t1 % + 3 digits
AC voltage\t6 V\t1 kHz to 5 kHz\t0.001 V\t2 % + 3 digits
Resistance\t6 kΩ\t\t1 Ω\t0.9 % + 1 digit
"""

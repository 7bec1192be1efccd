"""A fictional multimeter, as its maker's table would be pasted."""

from equipment.analysis.proposal import propose_datasheet
from equipment.analysis.range_tables import as_json, read_ranges
from equipment.instrument_models.services import add_model

METER_TABLE = """\
Function\tRange\tFrequency\tResolution\tAccuracy
DC voltage\t±600 mV\t\t0.1 mV\t0.09 % + 2 digits
DC voltage\t±6 V\t\t1 mV\t0.09 % + 2 digits
DC voltage\t±60 V\t\t0.01 V\t0.09 % + 2 digits
AC voltage\t6 V\t45 Hz to 1 kHz\t0.001 V\t1 % + 3 digits
AC voltage\t6 V\t1 kHz to 5 kHz\t0.001 V\t2 % + 3 digits
Resistance\t6 kΩ\t\t1 Ω\t0.9 % + 1 digit
"""


def meter_model(actor, model="DM-6"):
    ranges = read_ranges(METER_TABLE)
    tables = {"ranges": as_json(ranges), "datasheet": as_json(propose_datasheet(ranges))}
    names = {"maker": "Example Instruments", "model": model, "kind": "multimeter"}
    return add_model(actor, every=12, **names, **tables)

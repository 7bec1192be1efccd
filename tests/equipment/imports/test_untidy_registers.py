"""Registers in other styles and languages: what is read without help, and what is asked."""

from datetime import date

import pytest

from equipment.models import Equipment, Schedule
from tests.equipment.imports.importing import faults, imported, preview


def first_item(*names):
    return Equipment.objects.values_list(*names).first()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Tag,Name,Range min,Range max\nA1,x,-20,150", {"unit": "", "range_min": "-20"}),
        ("Tag,Name,Unit,Range min,Range max\nA1,x,bar,0,16", {"unit": "bar", "range_max": "16"}),
        ("Tag,Name,Range (min)\nA1,Timer,0-60", {"unit": "min", "range_max": "60"}),
        ("Item No.,Gage ID,Description\n1,G-7,Ring\n2,G-8,Plug", {"asset_tag": "G-7"}),
        ("S/N,Item,Asset code\n1,Oven,OV/1\n2,Bath,WB/1", {"serial": "", "name": "Oven"}),
        ("Name;Item Name;Tag\n;Hygrometer;A1", {"name": "Hygrometer"}),
        ("Description,Name,Tag\nOn loan,Pump,A1", {"name": "Pump"}),
        ("tag,title,model\nList,List,\nAsset tag,Title,Model\nA1,Titrator,T5", {"model": "T5"}),
        ("Tag;Name\nKennung;Bezeichnung\nZ1;Waage", {"asset_tag": "Z1"}),
        ('Tag,Name\nA1,"Caliper 6" digital"', {"name": 'Caliper 6" digital'}),
        ('Tag,Name\nA1,"Rule 12""\nA2,"Scale"', {"name": 'Rule 12"'}),
        ('Tag,Name,Range\nA1,Caliper,0-6"', {"unit": "in", "range_max": "6"}),
        (
            "N° d'inventaire;Désignation;Étendue de mesure;Périodicité;Dernier étalonnage\n"
            "M-1;Manomètre;de 0 à 2,5 bar;2 ans;14/03/2025",
            {"range_max": "2.5", "due_on": date(2027, 3, 14)},
        ),
        (
            "Código;Equipamento;Nº de série;Faixa de medição;Periodicidade;Data da calibração\n"
            "T-1;Termômetro;88;-30 a 250°C;Semestral;20/01/2026",
            {"serial": "88", "range_min": "-30", "unit": "°C", "due_on": date(2026, 7, 20)},
        ),
        ("Codice;Strumento;Campo di misura\nP1;Pinza;da 0 A a 40 A", {"range_max": "40"}),
        ("Kennung;Gerät;Messbereich\nK1;Fühler;von -40 bis +85 °C", {"range_min": "-40"}),
        ("ID No.,Name of the tool,Range\nA1,Tacho,10-9999 1/min", {"range_max": "9999"}),
        ("Tag;Name;Range\nA1;Logger;-20/+60 °C", {"range_min": "-20", "ranges": []}),
        ("Tag;Name;Range;Accuracy\nA1;CO meter;0-500 ppm;±2 ppm", {"tolerance": "2"}),
    ],
)
def test_what_needs_no_question(technician, text, expected):
    imported(technician, text)
    assert Equipment.objects.values(*expected).first() == expected


@pytest.mark.parametrize("heading", ["Units", "Freq. UOM", "Basis"])
def test_a_column_gives_the_unit_of_each_interval(technician, heading):
    imported(technician, f"Tag,Name,Frequency,{heading}\nA,x,2,Year(s)\nB,x,90,Days\nC,x,2,weeks")
    assert [s.interval for s in Schedule.objects.order_by("pk")] == [
        "2 years",
        "90 days",
        "14 days",
    ]
    assert first_item("unit") == ("",)


@pytest.mark.parametrize(
    ("text", "option", "answer", "field", "value"),
    [
        ("Tag,Name,Range,Tolerance\nA,x,50-400 F,±4 F", "unit:F", "°F", "unit", "°F"),
        ("Tag,Name,Unit\nA,x,F", "unit:F", "F", "unit", "F"),
        (
            "Tag,Name,Status\nA,x,In calibration",
            "status:In calibration",
            "in_service",
            "status",
            "in_service",
        ),
        ("Tag,Name,Status\nA,x,Archived", "status:Archived", "retired", "status", "retired"),
        ("Tag,Name,Acquired\nA,x,ND", "acquired_on:ND", "(empty)", "acquired_on", None),
        ("Tag,Name,Cycle\nA,x,biannual", "interval:biannual", "2 years", "schedules__every", 2),
        ("Tag,Maker,Model\nA,Acme,T5", "name_from", "Maker + Model", "name", "Acme T5"),
        ("No.,Plate,Name\n1,P-8,x\n2,P-9,y", "column:asset_tag", "Plate", "asset_tag", "P-8"),
        ("Asset ID,Tool ID,Name\nA-1,T-4,x", "column:asset_tag", "Tool ID", "asset_tag", "T-4"),
        ("Tag,Name,Unit\nA,x,Cardiology", "column:unit", "(none)", "unit", ""),
    ],
)
def test_a_doubt_is_a_question(technician, text, option, answer, field, value):
    question = preview(technician, text).question
    assert question.option == option
    assert answer in [choice.value for choice in question.choices]
    imported(technician, text, **{option: answer})
    assert first_item(field) == (value,)


def test_a_placeholder_can_be_emptied_in_every_column(technician):
    imported(technician, "Tag,Name,Serial,Due\nA,x,tbd,TBD", **{"any:TBD": "(empty)"})
    assert first_item("serial", "due_on") == ("", None)


def test_the_heading_row_can_be_picked(technician):
    text = "Owner,Location,\nWard 3,Cellar,\nPlakett,Ting,Farge\nP-1,Pumpe,rød"
    imported(technician, text, mapping={"Plakett": "asset_tag", "Ting": "name"}, heading_row="3")
    assert list(Equipment.objects.values_list("asset_tag", "name")) == [("P-1", "Pumpe")]


def ranges(item):
    return [(str(row), row.resolution, row.specification) for row in item.all_ranges]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("0-25 mm\t\t+0.2/-0.1 mm", [("0 to 25 mm", "", "+0.2/-0.1 mm")]),
        ("0-10 V\t\t12 ppm + 20 µV", [("0 to 10 V", "", "12 ppm + 20 µV")]),
        ("0-200 °C\t\tIEC 60751 A", [("0 to 200 °C", "", "IEC 60751 A")]),
        (
            "0-900 °C\t\t2.2 °C or 0.75 %, whichever is greater",
            [("0 to 900 °C", "", "2.2 °C or 0.75 %, whichever is greater")],
        ),
        (
            "82 g / 220 g\t0.01/0.1 mg\t",
            [("up to 82 g", "0.00001", ""), ("up to 220 g", "0.0001", "")],
        ),
        (
            "Temperature: 0-60 °C; Humidity: 10-90 %RH\t0.1\t±0.3 °C; ±2 %",
            [
                ("Temperature, 0 to 60 °C", "0.1", "0.3 °C"),
                ("Humidity, 10 to 90 %rh", "0.1", "2 %RH"),
            ],
        ),
    ],
)
def test_what_the_fields_cannot_hold_becomes_ranges(technician, cells, expected):
    text = f"Tag\tName\tRange\tResolution\tAccuracy\nA\tx\t{cells}"
    imported(technician, text)
    assert ranges(Equipment.objects.get()) == expected
    assert imported(technician, text) == "0 new items, 1 already there."


def test_the_rows_of_one_item_are_its_ranges(technician):
    text = (
        "Tag;Name;Function;Range;Accuracy\n"
        "M1;Meter;DCV;6 V;0,1 % of range\nM1;Meter;DCV;60 V;0,2 % rdg\n;;ACV;600 V;1 % rdg"
    )
    assert imported(technician, text) == "1 new item."
    assert ranges(Equipment.objects.get()) == [
        ("DCV, up to 6 V", "", "0.1 % of range"),
        ("DCV, up to 60 V", "", "0.2 % of reading"),
        ("ACV, up to 600 V", "", "1 % of reading"),
    ]


def test_two_items_with_one_tag_are_not_merged(technician):
    text = "Tag;Name;Serial;Range\nA;Gauge;17;0-6 bar\nA;Gauge;18;0-10 bar"
    assert faults(technician, text) == ["Row 3, Tag: Row 2 has the same asset tag."]


@pytest.mark.parametrize(
    ("headings", "cells", "column"),
    [
        ("Range", "50/400 °C", "Range"),
        ("Range", "0, 5 - 10 bar", "Range"),
        ("Range;Resolution", "600 mV / 6 V;0.1", "Resolution"),
        ("Interval;Interval unit", "12 months;Years", "Interval"),
    ],
)
def test_a_cell_with_two_meanings_is_a_fault(technician, headings, cells, column):
    (fault,) = faults(technician, f"Tag;Name;{headings}\nA;x;{cells}")
    assert fault.startswith(f"Row 2, {column}:")


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("220 g / 0.1 mg", ("", "220", "0.0001", "g")),
        ("0-150 mm / 0.02 mm", ("0", "150", "0.02", "mm")),
        ("0-25 x 0.01 mm", ("0", "25", "0.01", "mm")),
        ("50/400 °C", ("50", "400", "", "°C")),
        ("Ambient to 200 C", ("", "200", "", "°C")),
    ],
)
def test_a_doubtful_range_is_a_question(technician, cell, expected):
    text = f"Tag,Name,Range\nA,x,{cell}"
    question = preview(technician, text).question
    imported(technician, text, **{question.option: question.choices[0].value})
    assert first_item("range_min", "range_max", "resolution", "unit") == expected


@pytest.mark.parametrize(
    ("cell", "ends"),
    [("0-1/2 in", ("0", "0.5")), ("1/4-1 1/8 in", ("0.25", "1.125")), ("1-1/2 in", ("", "1.5"))],
)
def test_fractions_of_an_inch_are_read_beside_decimal_commas(technician, cell, ends):
    imported(technician, f"Tag;Name;Range\nA;x;{cell}\nB;y;0-2,5 bar")
    assert first_item("range_min", "range_max") == ends

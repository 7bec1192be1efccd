"""OpenAPI descriptions of the documents that the engine reads and writes."""

import re
from typing import Any

from pydantic import TypeAdapter

from budgets.engine.inputs import DIVISORS, SPREADS
from budgets.engine.rules import RULE_TITLES

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_NUMBER: Schema = {"oneOf": [{"type": "number"}, _TEXT], "description": "A number or decimal text."}
_WHOLE: Schema = {
    "oneOf": [{"type": "integer"}, _TEXT],
    "description": "A whole number, which may be text.",
}
_SIZE: Schema = _NUMBER | {"description": "A number, decimal text, or relative: 1%, 5 ppm."}


def inline_schema(result_type: type) -> Schema:
    """A dataclass's JSON schema as OpenAPI 3.0 has it: no references, null type or tuples."""
    schema = TypeAdapter(result_type).json_schema(mode="serialization")
    definitions = schema.pop("$defs", {})

    def converted(node: Schema) -> Schema:
        if "$ref" in node:
            return converted(definitions[node["$ref"].rpartition("/")[2]])
        if "anyOf" in node:
            return converted(node["anyOf"][0]) | {"nullable": True}
        if node["type"] == "array":
            return _list(converted(node.get("items") or node["prefixItems"][0]))
        if node["type"] == "object":
            members = {key: converted(each) for key, each in node["properties"].items()}
            return {"type": "object", "required": list(members), "properties": members}
        return {key: node[key] for key in ("type", "enum", "format") if key in node}

    return converted(schema)


def _table(*required: str, **members: Schema) -> Schema:
    schema = {"type": "object", "properties": members, "additionalProperties": False}
    return schema | {"required": list(required)} if required else schema


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _choice(*choices: str) -> Schema:
    # OpenAPI's patterns have no flag for ignoring case.
    either_case = re.sub(
        "[a-z]", lambda letter: f"[{letter[0]}{letter[0].upper()}]", "|".join(choices)
    )
    return {
        "type": "string",
        "pattern": f"^({either_case})$",
        "description": f"In any letter case: {', '.join(choices)}.",
    }


_INPUT = _table(
    "name",
    **dict.fromkeys(("name", "unit", "description", "group"), _TEXT),
    **dict.fromkeys(("value", "mean", "k", "dof", "unreliability"), _NUMBER),
    **dict.fromkeys(("standard", "expanded", "half_width", "resolution", "s"), _SIZE),
    distribution=_choice("normal", *DIVISORS),
    readings=_list(_NUMBER),
    n=_WHOLE,
    spread=_choice(*SPREADS),
)
BUDGET = _table(
    "model",
    "inputs",
    **dict.fromkeys(("model", "unit", "title"), _TEXT),
    inputs=_list(_INPUT),
    correlations=_list(_table("a", "b", "r", a=_TEXT, b=_TEXT, r=_NUMBER)),
    coverage=_table(
        k=_NUMBER,
        probability=_NUMBER,
        truncate_dof={"type": "boolean"},
        method=_choice("student_t", "monte_carlo"),
    ),
    rounding=_table(digits=_WHOLE, mode=_choice("nearest", "up")),
    monte_carlo=_table(trials=_WHOLE, seed=_WHOLE),
    cmc=_SIZE,
    decision=_table(
        "rule",
        rule=_choice(*RULE_TITLES),
        **dict.fromkeys(("lower", "upper", "r", "min_probability", "nominal"), _NUMBER),
    ),
    format=_WHOLE,
)
RISK = _table(
    "u",
    u=_SIZE,
    **dict.fromkeys(("lower", "upper", "dof", "value", "probability", "target_pfa"), _NUMBER),
    **dict.fromkeys(("acceptance_lower", "acceptance_upper"), _NUMBER),
    process=_table(
        distribution=_choice("normal", "gamma"),
        **dict.fromkeys(("mean", "sd", "in_tolerance", "shape", "rate"), _NUMBER),
    ),
)

"""The procedures that ship with LabCal, as templates for a laboratory to adopt."""

from importlib.resources import files

from budgets.methods.format.document import parse_toml
from budgets.methods.format.schema import Method
from labcal.errors import Refusal


def template_keys() -> list[str]:
    names = (file.name for file in files(__name__).iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def template_text(key: str) -> str:
    if key not in template_keys():
        raise Refusal(f"There is no template “{key}”.", field="template")
    return (files(__name__) / f"{key}.toml").read_text(encoding="utf-8")


def template(key: str) -> Method:
    return parse_toml(template_text(key))

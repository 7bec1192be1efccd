from equipment.imports.services import import_at_once, plan_import, start_import


def as_bytes(text):
    return text.encode() if isinstance(text, str) else text


def start(actor, text):
    return start_import(actor, "register", "list.csv", as_bytes(text), {}, {})


def preview(actor, text, kind="register", **answers):
    return plan_import(actor, kind, as_bytes(text), answers, {}).preview


def imported(actor, text, kind="register", mapping=None, **answers):
    """Import the text, and give the outcome in words."""
    planned = plan_import(actor, kind, as_bytes(text), answers, mapping or {})
    return import_at_once(actor, kind, "list.csv", as_bytes(text), planned).outcome


def faults(actor, text, kind="register", **answers):
    return [str(problem) for problem in preview(actor, text, kind, **answers).problems]

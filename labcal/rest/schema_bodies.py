"""Which kinds of body the OpenAPI document offers: JSON, and multipart where there is a file.

The routes still take forms. But a form cannot hold a list or an object, and a generated client
that is offered several kinds for one schema sends the last.
"""

from typing import Any

JSON, MULTIPART = "application/json", "multipart/form-data"

Schema = dict[str, Any]


def offer_bodies_that_work(result: dict[str, Any], **context: object) -> dict[str, Any]:
    schemas = result["components"]["schemas"]
    bodies = [
        operation["requestBody"]
        for operations in result["paths"].values()
        for operation in operations.values()
        if "requestBody" in operation
    ]
    for body in bodies:
        body["content"] = _offered(body["content"], schemas)
    return result


def _offered(content: dict[str, Any], schemas: dict[str, Schema]) -> dict[str, Any]:
    if JSON not in content or MULTIPART not in content:
        return content
    name = content[JSON]["schema"].get("$ref", "").rpartition("/")[2]
    schema = schemas.get(name, {})
    properties = schema.get("properties", {})
    files = {key for key, field in properties.items() if field.get("format") == "binary"}
    if not files:
        return {JSON: content[JSON]}
    if files & set(schema.get("required", ())):
        return {MULTIPART: content[MULTIPART]}
    # The file is optional, so each kind gets a schema of its own.
    others = {key: field for key, field in properties.items() if key not in files}
    schemas[f"{name}WithoutFile"] = schema | {"properties": others}
    without_file = {"schema": {"$ref": f"#/components/schemas/{name}WithoutFile"}}
    return {JSON: without_file, MULTIPART: content[MULTIPART]}

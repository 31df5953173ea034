"""Loads `api/websocket/asyncapi.yaml` as one self-contained document."""

import json
import re
from functools import cache

import yaml

from app.contract.document import Json, bundled, folder, operations

_FILE_IN_REF = re.compile(r"\.\./\w+\.yaml(?=#)")
_SCHEMA = re.compile(r'"#/components/schemas/(\w+)"')


@cache
def described() -> Json:
    text = (folder() / "websocket" / "asyncapi.yaml").read_text(encoding="utf-8")
    document: Json = yaml.safe_load(_FILE_IN_REF.sub("", text))
    schemas, borrowed = document["components"]["schemas"], bundled()["components"]["schemas"]
    for schema in schemas.values():
        # JSON Schema cannot add a field to a closed object, so the body's fields are copied.
        if operation_id := schema.get("x-with-body-of"):
            body = borrowed[operations()[operation_id].request_schema]
            schema["properties"] |= body["properties"]
            schema["required"] += body["required"]
            schema["additionalProperties"] = False
    while missing := set(_SCHEMA.findall(json.dumps(document))) - schemas.keys():
        schemas.update({name: borrowed[name] for name in sorted(missing)})
    return document

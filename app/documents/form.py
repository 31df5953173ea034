"""Reads the multipart form of a one-step upload."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Request
from pydantic import ValidationError
from starlette.datastructures import UploadFile

from app.contract import models
from app.documents.views import fields_of
from app.http.bodies import MAX_FIELD_BYTES
from app.http.errors import invalid
from infra.errors import InvalidInputError
from infra.json_input import checked, parse_json
from ingestion.fields import Fields

_JSON_FIELDS = ("readers", "metadata")


@dataclass(frozen=True)
class Form:
    file: UploadFile
    fields: Fields


async def _form(request: Request) -> Form:
    form = await request.form()
    file = form.get("file")
    if not isinstance(file, UploadFile):
        raise InvalidInputError.at("file", "must be a part of a multipart form, with a file name")
    sent: dict[str, Any] = {}
    for name, part in form.multi_items():
        if len(form.getlist(checked(name, ("body",)))) > 1:
            raise InvalidInputError.at(name[:200], "must be sent only once")
        if name in _JSON_FIELDS and part:
            # Some clients send a JSON part as a file.
            data = part if isinstance(part, str) else await part.read(MAX_FIELD_BYTES)
            sent[name] = parse_json(data, name)
        elif name != "file" and part:  # Browsers send an empty string for a field left blank.
            sent[name] = checked(part, (name,))
    described = {"filename": file.filename, "content_type": file.content_type}
    try:
        fields = fields_of(models.DocumentFields.model_validate(sent))
        models.UploadCreate.model_validate({"size_bytes": 0, **checked(described, ())})
    except ValidationError as error:
        raise invalid(error.errors()) from None
    return Form(file, fields)


DocumentForm = Annotated[Form, Depends(_form)]

"""Putting text that looks like markup wherever users can type."""

import json

from django.apps import apps
from django.db import models

MARKUP = "\"'><x-y>&lt;"
"""Leaves an attribute, opens an element, and changes if it is unescaped once too often."""
_TYPED = {"name", "title", "notes", "note", "reason", "description", "make", "model", "first_name", "shop", "source"}


def mark_up_everything():
    """In every record, of whatever model: each SECRET, and each field that is for free text."""
    for model in apps.get_models():
        fields = [field for field in model._meta.concrete_fields if not (field.primary_key or field.choices)]
        texts = [field for field in fields if isinstance(field, models.CharField | models.TextField | models.JSONField)]
        is_typed = model._meta.app_label in ("core", "fleet", "sizing", "maintenance")
        for row in model.objects.values("pk", *(field.name for field in texts)):
            marked = {field.name: _marked(field, row[field.name], is_typed) for field in texts}
            if changes := {name: value for name, value in marked.items() if value != row[name]}:
                model.objects.filter(pk=row["pk"]).update(**changes)


def _marked(field, value, is_typed):
    if isinstance(field, models.JSONField):
        return json.loads(json.dumps(value).replace("SECRET", json.dumps(MARKUP)[1:-1]))
    if "SECRET" in (value or ""):
        return value.replace("SECRET", MARKUP)[: field.max_length]
    return f"{MARKUP}{value}"[: field.max_length] if is_typed and field.name in _TYPED else value

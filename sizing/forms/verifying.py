from django import forms
from django.utils.translation import gettext_lazy as _

from sizing.files.text import MOST_BYTES


class DrivelineForm(forms.Form):
    text = forms.CharField(
        label=_("Driveline, in TOML or JSON"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 24, "spellcheck": "false", "wrap": "off"}),
    )
    file = forms.FileField(label=_("Or a file, which replaces the text"), required=False)
    adopt = forms.CharField(required=False)
    """The whole driveline of a remedy, sent by its button."""

    def content(self) -> bytes:
        if remedy := self.cleaned_data["adopt"]:
            return str(remedy).encode()
        if upload := self.cleaned_data["file"]:
            return bytes(upload.read(MOST_BYTES + 1))
        return str(self.cleaned_data["text"]).encode()

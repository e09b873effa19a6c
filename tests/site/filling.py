"""Sending a form as a browser does: with the hidden fields of the page that showed it."""

import re
from html import unescape

from django.contrib.messages import get_messages


def hidden_fields(page):
    found = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.content.decode())
    return {name: unescape(value) for name, value in found}


def filled(client, url, **values):
    return hidden_fields(client.get(url)) | values


def told(response):
    return [str(message) for message in get_messages(response.wsgi_request)]

"""An endpoint for each calculator, with a body and an answer of its own in the OpenAPI document."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.accounts.permissions import Permission
from core.api.base import Input
from core.api.defaults import JSONParser
from sizing.calculators.base import Calculator
from sizing.files.fields import StrictInput


def endpoint(calculator: Calculator) -> type[APIView]:
    name = calculator.slug.title().replace("-", "")
    body: Any = type(f"{name}Question", (StrictInput,), {each.name: each.api_field() for each in calculator.inputs})
    answer: Any = type(f"{name}Answer", (Input,), {each.name: each.api_field() for each in calculator.outputs})

    class Calculation(APIView):
        parser_classes = [JSONParser]
        writes = Permission.VIEW  # Nothing is stored.

        @extend_schema(request=body, responses=answer, description=f"{calculator.summary} ({calculator.source})")
        def post(self, request: Request) -> Response:
            given = body(data=request.data)
            given.is_valid(raise_exception=True)
            return Response(answer(calculator.answer(given.validated_data)).data)

    return Calculation

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.accounts.permissions import Permission
from core.api.base import Input
from core.api.defaults import JSONParser
from sizing.api.results import AdviceSerializer, VerificationSerializer
from sizing.conversion.suggestions import advise
from sizing.files.reading import verify_data
from sizing.files.schema import DrivelineInput
from sizing.files.text import examples, parse
from sizing.verification.examining import examine


class ExampleSerializer(Input):
    name = serializers.CharField()
    driveline = serializers.DictField()


class Verify(APIView):
    parser_classes = [JSONParser]
    writes = Permission.VIEW  # Nothing is stored.

    @extend_schema(request=DrivelineInput, responses=VerificationSerializer)
    def post(self, request: Request) -> Response:
        """Verify a driveline. A refusal names its field by its path, such as `runs[0].shafts[1].product`."""
        return Response(VerificationSerializer(verify_data(request.data)).data)


class Suggestions(APIView):
    parser_classes = [JSONParser]
    writes = Permission.VIEW  # Nothing is stored.

    @extend_schema(request=DrivelineInput, responses=AdviceSerializer)
    def post(self, request: Request) -> Response:
        """The least changes that make a driveline pass, with its end joints where they are."""
        return Response(AdviceSerializer(advise(examine(request.data))).data)


class Examples(APIView):
    reads = Permission.VIEW

    @extend_schema(responses=ExampleSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The example drivelines of the manual."""
        return Response([{"name": name, "driveline": parse(text)} for name, text in examples().items()])

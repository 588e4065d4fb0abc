from relprop.v1 import compare_pb2 as _compare_pb2
from relprop.v1 import convert_pb2 as _convert_pb2
from relprop.v1 import covariance_pb2 as _covariance_pb2
from relprop.v1 import design_pb2 as _design_pb2
from relprop.v1 import floquet_pb2 as _floquet_pb2
from relprop.v1 import models_pb2 as _models_pb2
from relprop.v1 import modes_pb2 as _modes_pb2
from relprop.v1 import propagate_pb2 as _propagate_pb2
from relprop.v1 import safety_pb2 as _safety_pb2
from relprop.v1 import transfer_pb2 as _transfer_pb2
from google.protobuf import descriptor as _descriptor
from typing import ClassVar as _ClassVar

DESCRIPTOR: _descriptor.FileDescriptor

from relprop.v1 import common_pb2 as _common_pb2
from relprop.v1 import models_pb2 as _models_pb2
from relprop.v1 import propagate_pb2 as _propagate_pb2
from relprop.v1 import spacecraft_pb2 as _spacecraft_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CompareRequest(_message.Message):
    __slots__ = ("models", "model_options", "chief", "deputies", "times", "truth", "central_body", "manoeuvres")
    MODELS_FIELD_NUMBER: _ClassVar[int]
    MODEL_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    CHIEF_FIELD_NUMBER: _ClassVar[int]
    DEPUTIES_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    TRUTH_FIELD_NUMBER: _ClassVar[int]
    CENTRAL_BODY_FIELD_NUMBER: _ClassVar[int]
    MANOEUVRES_FIELD_NUMBER: _ClassVar[int]
    models: _containers.RepeatedCompositeFieldContainer[ComparedModel]
    model_options: _models_pb2.ModelOptions
    chief: _spacecraft_pb2.Chief
    deputies: _spacecraft_pb2.Deputies
    times: _common_pb2.Times
    truth: str
    central_body: _common_pb2.CentralBody
    manoeuvres: _containers.RepeatedCompositeFieldContainer[_propagate_pb2.Manoeuvre]
    def __init__(self, models: _Optional[_Iterable[_Union[ComparedModel, _Mapping]]] = ..., model_options: _Optional[_Union[_models_pb2.ModelOptions, _Mapping]] = ..., chief: _Optional[_Union[_spacecraft_pb2.Chief, _Mapping]] = ..., deputies: _Optional[_Union[_spacecraft_pb2.Deputies, _Mapping]] = ..., times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., truth: _Optional[str] = ..., central_body: _Optional[_Union[_common_pb2.CentralBody, _Mapping]] = ..., manoeuvres: _Optional[_Iterable[_Union[_propagate_pb2.Manoeuvre, _Mapping]]] = ...) -> None: ...

class ComparedModel(_message.Message):
    __slots__ = ("name", "options")
    NAME_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    name: str
    options: _models_pb2.ModelOptions
    def __init__(self, name: _Optional[str] = ..., options: _Optional[_Union[_models_pb2.ModelOptions, _Mapping]] = ...) -> None: ...

class CompareResponse(_message.Message):
    __slots__ = ("truth", "times_s", "scores", "refusals", "truth_run_time_s", "warnings", "epoch", "server_version")
    TRUTH_FIELD_NUMBER: _ClassVar[int]
    TIMES_S_FIELD_NUMBER: _ClassVar[int]
    SCORES_FIELD_NUMBER: _ClassVar[int]
    REFUSALS_FIELD_NUMBER: _ClassVar[int]
    TRUTH_RUN_TIME_S_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    truth: str
    times_s: _containers.RepeatedScalarFieldContainer[float]
    scores: _containers.RepeatedCompositeFieldContainer[ModelScore]
    refusals: _containers.RepeatedCompositeFieldContainer[RefusedModel]
    truth_run_time_s: float
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Warning]
    epoch: str
    server_version: str
    def __init__(self, truth: _Optional[str] = ..., times_s: _Optional[_Iterable[float]] = ..., scores: _Optional[_Iterable[_Union[ModelScore, _Mapping]]] = ..., refusals: _Optional[_Iterable[_Union[RefusedModel, _Mapping]]] = ..., truth_run_time_s: _Optional[float] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Warning, _Mapping]]] = ..., epoch: _Optional[str] = ..., server_version: _Optional[str] = ...) -> None: ...

class ModelScore(_message.Message):
    __slots__ = ("model", "index", "nu_m", "largest_position_error_m", "rms_position_error_m", "position_errors_m", "run_time_s", "warnings")
    MODEL_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    NU_M_FIELD_NUMBER: _ClassVar[int]
    LARGEST_POSITION_ERROR_M_FIELD_NUMBER: _ClassVar[int]
    RMS_POSITION_ERROR_M_FIELD_NUMBER: _ClassVar[int]
    POSITION_ERRORS_M_FIELD_NUMBER: _ClassVar[int]
    RUN_TIME_S_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    model: str
    index: int
    nu_m: float
    largest_position_error_m: float
    rms_position_error_m: float
    position_errors_m: _containers.RepeatedScalarFieldContainer[float]
    run_time_s: float
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Warning]
    def __init__(self, model: _Optional[str] = ..., index: _Optional[int] = ..., nu_m: _Optional[float] = ..., largest_position_error_m: _Optional[float] = ..., rms_position_error_m: _Optional[float] = ..., position_errors_m: _Optional[_Iterable[float]] = ..., run_time_s: _Optional[float] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Warning, _Mapping]]] = ...) -> None: ...

class RefusedModel(_message.Message):
    __slots__ = ("model", "index", "field", "message")
    MODEL_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    model: str
    index: int
    field: str
    message: str
    def __init__(self, model: _Optional[str] = ..., index: _Optional[int] = ..., field: _Optional[str] = ..., message: _Optional[str] = ...) -> None: ...

from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class DecomposeModesRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class DecomposeModesResponse(_message.Message):
    __slots__ = ("server_version",)
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    server_version: str
    def __init__(self, server_version: _Optional[str] = ...) -> None: ...

class UpdateModalConstantsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class UpdateModalConstantsResponse(_message.Message):
    __slots__ = ("server_version",)
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    server_version: str
    def __init__(self, server_version: _Optional[str] = ...) -> None: ...

class FindBoundedOrbitsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class FindBoundedOrbitsResponse(_message.Message):
    __slots__ = ("server_version",)
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    server_version: str
    def __init__(self, server_version: _Optional[str] = ...) -> None: ...

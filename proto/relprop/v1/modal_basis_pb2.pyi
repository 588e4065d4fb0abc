from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from typing import ClassVar as _ClassVar

DESCRIPTOR: _descriptor.FileDescriptor

class ModalBasis(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MODAL_BASIS_UNSPECIFIED: _ClassVar[ModalBasis]
    MODAL_BASIS_REGULAR: _ClassVar[ModalBasis]
    MODAL_BASIS_CARTESIAN: _ClassVar[ModalBasis]
    MODAL_BASIS_SPHERICAL: _ClassVar[ModalBasis]
    MODAL_BASIS_ELEMENT_DIFFERENCES: _ClassVar[ModalBasis]
    MODAL_BASIS_HCW: _ClassVar[ModalBasis]
MODAL_BASIS_UNSPECIFIED: ModalBasis
MODAL_BASIS_REGULAR: ModalBasis
MODAL_BASIS_CARTESIAN: ModalBasis
MODAL_BASIS_SPHERICAL: ModalBasis
MODAL_BASIS_ELEMENT_DIFFERENCES: ModalBasis
MODAL_BASIS_HCW: ModalBasis

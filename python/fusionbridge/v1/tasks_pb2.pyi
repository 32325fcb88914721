# flake8: noqa
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
ELEMENT_TYPE_COMPLEX128: ElementType
ELEMENT_TYPE_FLOAT32: ElementType
ELEMENT_TYPE_FLOAT64: ElementType
ELEMENT_TYPE_INT64: ElementType
ELEMENT_TYPE_TEXT: ElementType
ELEMENT_TYPE_UNSPECIFIED: ElementType

class Array(_message.Message):
    __slots__ = ["data", "shape", "type", "uploaded"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    UPLOADED_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    shape: _containers.RepeatedScalarFieldContainer[int]
    type: ElementType
    uploaded: str
    def __init__(self, type: _Optional[_Union[ElementType, str]] = ..., shape: _Optional[_Iterable[int]] = ..., data: _Optional[bytes] = ..., uploaded: _Optional[str] = ...) -> None: ...

class Check(_message.Message):
    __slots__ = ["out", "overwrite", "path", "pixel_size", "saxs", "threads", "voxels"]
    OUT_FIELD_NUMBER: _ClassVar[int]
    OVERWRITE_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    PIXEL_SIZE_FIELD_NUMBER: _ClassVar[int]
    SAXS_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    VOXELS_FIELD_NUMBER: _ClassVar[int]
    out: str
    overwrite: bool
    path: str
    pixel_size: float
    saxs: Curve
    threads: int
    voxels: Array
    def __init__(self, path: _Optional[str] = ..., voxels: _Optional[_Union[Array, _Mapping]] = ..., pixel_size: _Optional[float] = ..., saxs: _Optional[_Union[Curve, _Mapping]] = ..., out: _Optional[str] = ..., overwrite: bool = ..., threads: _Optional[int] = ...) -> None: ...

class Curve(_message.Message):
    __slots__ = ["columns", "curve", "path", "unit"]
    class Unit(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    CURVE_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    UNIT_INVERSE_ANGSTROM: Curve.Unit
    UNIT_INVERSE_NANOMETRE: Curve.Unit
    UNIT_UNSPECIFIED: Curve.Unit
    columns: Array
    curve: int
    path: str
    unit: Curve.Unit
    def __init__(self, path: _Optional[str] = ..., columns: _Optional[_Union[Array, _Mapping]] = ..., unit: _Optional[_Union[Curve.Unit, str]] = ..., curve: _Optional[int] = ...) -> None: ...

class Failure(_message.Message):
    __slots__ = ["kind", "message"]
    class Kind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    KIND_BAD_INPUT: Failure.Kind
    KIND_CANCELLED: Failure.Kind
    KIND_CURVE_DOES_NOT_FIT: Failure.Kind
    KIND_CUT_OFF: Failure.Kind
    KIND_FIELD_NUMBER: _ClassVar[int]
    KIND_INTERNAL: Failure.Kind
    KIND_LIMIT_EXCEEDED: Failure.Kind
    KIND_NOT_FOUND: Failure.Kind
    KIND_OUTPUT_EXISTS: Failure.Kind
    KIND_OUTSIDE_ROOT: Failure.Kind
    KIND_UNSPECIFIED: Failure.Kind
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    kind: Failure.Kind
    message: str
    def __init__(self, kind: _Optional[_Union[Failure.Kind, str]] = ..., message: _Optional[str] = ...) -> None: ...

class Fuse(_message.Message):
    __slots__ = ["diameter", "force", "half_map_voxels", "half_maps", "keep_poses", "mask", "mask_voxels", "method", "no_learned", "out", "overwrite", "particles", "saxs", "validate"]
    class Method(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    DIAMETER_FIELD_NUMBER: _ClassVar[int]
    FORCE_FIELD_NUMBER: _ClassVar[int]
    HALF_MAPS_FIELD_NUMBER: _ClassVar[int]
    HALF_MAP_VOXELS_FIELD_NUMBER: _ClassVar[int]
    KEEP_POSES_FIELD_NUMBER: _ClassVar[int]
    MASK_FIELD_NUMBER: _ClassVar[int]
    MASK_VOXELS_FIELD_NUMBER: _ClassVar[int]
    METHOD_CONSTRAINED: Fuse.Method
    METHOD_FIELD_NUMBER: _ClassVar[int]
    METHOD_HARMONIC: Fuse.Method
    METHOD_UNSPECIFIED: Fuse.Method
    NO_LEARNED_FIELD_NUMBER: _ClassVar[int]
    OUT_FIELD_NUMBER: _ClassVar[int]
    OVERWRITE_FIELD_NUMBER: _ClassVar[int]
    PARTICLES_FIELD_NUMBER: _ClassVar[int]
    SAXS_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_FIELD_NUMBER: _ClassVar[int]
    diameter: float
    force: bool
    half_map_voxels: _containers.RepeatedCompositeFieldContainer[Array]
    half_maps: _containers.RepeatedScalarFieldContainer[str]
    keep_poses: bool
    mask: str
    mask_voxels: Array
    method: Fuse.Method
    no_learned: bool
    out: str
    overwrite: bool
    particles: Particles
    saxs: Curve
    validate: bool
    def __init__(self, particles: _Optional[_Union[Particles, _Mapping]] = ..., saxs: _Optional[_Union[Curve, _Mapping]] = ..., out: _Optional[str] = ..., overwrite: bool = ..., method: _Optional[_Union[Fuse.Method, str]] = ..., mask: _Optional[str] = ..., diameter: _Optional[float] = ..., half_maps: _Optional[_Iterable[str]] = ..., mask_voxels: _Optional[_Union[Array, _Mapping]] = ..., half_map_voxels: _Optional[_Iterable[_Union[Array, _Mapping]]] = ..., validate: bool = ..., force: bool = ..., keep_poses: bool = ..., no_learned: bool = ...) -> None: ...

class FuseShell(_message.Message):
    __slots__ = ["at", "coefficient_size", "degree", "directions", "intensity", "rank_tolerance", "selector", "values", "weights"]
    class Selector(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    AT_FIELD_NUMBER: _ClassVar[int]
    COEFFICIENT_SIZE_FIELD_NUMBER: _ClassVar[int]
    DEGREE_FIELD_NUMBER: _ClassVar[int]
    DIRECTIONS_FIELD_NUMBER: _ClassVar[int]
    INTENSITY_FIELD_NUMBER: _ClassVar[int]
    RANK_TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    SELECTOR_AREA_WEIGHTED: FuseShell.Selector
    SELECTOR_DIRECT_SUM: FuseShell.Selector
    SELECTOR_FIELD_NUMBER: _ClassVar[int]
    SELECTOR_INTERPOLATED: FuseShell.Selector
    SELECTOR_POSITIVITY: FuseShell.Selector
    SELECTOR_STABILITY: FuseShell.Selector
    SELECTOR_UNSPECIFIED: FuseShell.Selector
    VALUES_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    at: Array
    coefficient_size: float
    degree: int
    directions: Array
    intensity: float
    rank_tolerance: float
    selector: FuseShell.Selector
    values: Array
    weights: Array
    def __init__(self, directions: _Optional[_Union[Array, _Mapping]] = ..., values: _Optional[_Union[Array, _Mapping]] = ..., intensity: _Optional[float] = ..., weights: _Optional[_Union[Array, _Mapping]] = ..., degree: _Optional[int] = ..., rank_tolerance: _Optional[float] = ..., coefficient_size: _Optional[float] = ..., selector: _Optional[_Union[FuseShell.Selector, str]] = ..., at: _Optional[_Union[Array, _Mapping]] = ...) -> None: ...

class Inspect(_message.Message):
    __slots__ = ["image_root", "path", "saxs_curve"]
    IMAGE_ROOT_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    SAXS_CURVE_FIELD_NUMBER: _ClassVar[int]
    image_root: str
    path: str
    saxs_curve: int
    def __init__(self, path: _Optional[str] = ..., image_root: _Optional[str] = ..., saxs_curve: _Optional[int] = ...) -> None: ...

class Job(_message.Message):
    __slots__ = ["created_ms", "ended_ms", "failure", "file_names", "id", "memory_bytes", "notices", "out", "outputs", "owner", "stages", "started_ms", "state", "subject", "task"]
    class State(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    CREATED_MS_FIELD_NUMBER: _ClassVar[int]
    ENDED_MS_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    FILE_NAMES_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    MEMORY_BYTES_FIELD_NUMBER: _ClassVar[int]
    NOTICES_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    OUT_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    STAGES_FIELD_NUMBER: _ClassVar[int]
    STARTED_MS_FIELD_NUMBER: _ClassVar[int]
    STATE_CANCELLED: Job.State
    STATE_CUT_OFF: Job.State
    STATE_DONE: Job.State
    STATE_FAILED: Job.State
    STATE_FIELD_NUMBER: _ClassVar[int]
    STATE_QUEUED: Job.State
    STATE_RUNNING: Job.State
    STATE_UNSPECIFIED: Job.State
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    TASK_FIELD_NUMBER: _ClassVar[int]
    created_ms: int
    ended_ms: int
    failure: Failure
    file_names: _containers.RepeatedScalarFieldContainer[str]
    id: str
    memory_bytes: int
    notices: _containers.RepeatedCompositeFieldContainer[Notice]
    out: str
    outputs: _containers.RepeatedCompositeFieldContainer[Output]
    owner: str
    stages: _containers.RepeatedCompositeFieldContainer[Stage]
    started_ms: int
    state: Job.State
    subject: str
    task: str
    def __init__(self, id: _Optional[str] = ..., task: _Optional[str] = ..., subject: _Optional[str] = ..., state: _Optional[_Union[Job.State, str]] = ..., created_ms: _Optional[int] = ..., started_ms: _Optional[int] = ..., ended_ms: _Optional[int] = ..., memory_bytes: _Optional[int] = ..., stages: _Optional[_Iterable[_Union[Stage, _Mapping]]] = ..., notices: _Optional[_Iterable[_Union[Notice, _Mapping]]] = ..., failure: _Optional[_Union[Failure, _Mapping]] = ..., outputs: _Optional[_Iterable[_Union[Output, _Mapping]]] = ..., owner: _Optional[str] = ..., out: _Optional[str] = ..., file_names: _Optional[_Iterable[str]] = ...) -> None: ...

class ListInputs(_message.Message):
    __slots__ = ["request"]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    request: Request
    def __init__(self, request: _Optional[_Union[Request, _Mapping]] = ...) -> None: ...

class Notice(_message.Message):
    __slots__ = ["text", "warning"]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    text: str
    warning: bool
    def __init__(self, text: _Optional[str] = ..., warning: bool = ...) -> None: ...

class Output(_message.Message):
    __slots__ = ["data", "name", "offset_bytes", "pixel_size", "shape", "size_bytes", "type"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OFFSET_BYTES_FIELD_NUMBER: _ClassVar[int]
    PIXEL_SIZE_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    name: str
    offset_bytes: int
    pixel_size: float
    shape: _containers.RepeatedScalarFieldContainer[int]
    size_bytes: int
    type: ElementType
    def __init__(self, name: _Optional[str] = ..., size_bytes: _Optional[int] = ..., type: _Optional[_Union[ElementType, str]] = ..., shape: _Optional[_Iterable[int]] = ..., offset_bytes: _Optional[int] = ..., pixel_size: _Optional[float] = ..., data: _Optional[bytes] = ...) -> None: ...

class ParticleTable(_message.Message):
    __slots__ = ["images", "optics", "particles"]
    class OpticsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Array
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Array, _Mapping]] = ...) -> None: ...
    class ParticlesEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Array
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Array, _Mapping]] = ...) -> None: ...
    IMAGES_FIELD_NUMBER: _ClassVar[int]
    OPTICS_FIELD_NUMBER: _ClassVar[int]
    PARTICLES_FIELD_NUMBER: _ClassVar[int]
    images: Array
    optics: _containers.MessageMap[str, Array]
    particles: _containers.MessageMap[str, Array]
    def __init__(self, particles: _Optional[_Mapping[str, Array]] = ..., optics: _Optional[_Mapping[str, Array]] = ..., images: _Optional[_Union[Array, _Mapping]] = ...) -> None: ...

class Particles(_message.Message):
    __slots__ = ["class_number", "image_root", "path", "phase_flipped", "pixel_size", "resolution", "sym", "table", "threads"]
    CLASS_NUMBER_FIELD_NUMBER: _ClassVar[int]
    IMAGE_ROOT_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    PHASE_FLIPPED_FIELD_NUMBER: _ClassVar[int]
    PIXEL_SIZE_FIELD_NUMBER: _ClassVar[int]
    RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    SYM_FIELD_NUMBER: _ClassVar[int]
    TABLE_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    class_number: int
    image_root: str
    path: str
    phase_flipped: bool
    pixel_size: float
    resolution: float
    sym: str
    table: ParticleTable
    threads: int
    def __init__(self, path: _Optional[str] = ..., table: _Optional[_Union[ParticleTable, _Mapping]] = ..., sym: _Optional[str] = ..., class_number: _Optional[int] = ..., image_root: _Optional[str] = ..., pixel_size: _Optional[float] = ..., phase_flipped: bool = ..., resolution: _Optional[float] = ..., threads: _Optional[int] = ...) -> None: ...

class Reconstruct(_message.Message):
    __slots__ = ["out", "overwrite", "particles", "subset"]
    OUT_FIELD_NUMBER: _ClassVar[int]
    OVERWRITE_FIELD_NUMBER: _ClassVar[int]
    PARTICLES_FIELD_NUMBER: _ClassVar[int]
    SUBSET_FIELD_NUMBER: _ClassVar[int]
    out: str
    overwrite: bool
    particles: Particles
    subset: int
    def __init__(self, particles: _Optional[_Union[Particles, _Mapping]] = ..., out: _Optional[str] = ..., overwrite: bool = ..., subset: _Optional[int] = ...) -> None: ...

class Request(_message.Message):
    __slots__ = ["check", "fuse", "fuse_shell", "inspect", "list_inputs", "reconstruct", "slice_shells", "terms", "upload_id", "working_directory"]
    class Terms(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    CHECK_FIELD_NUMBER: _ClassVar[int]
    FUSE_FIELD_NUMBER: _ClassVar[int]
    FUSE_SHELL_FIELD_NUMBER: _ClassVar[int]
    INSPECT_FIELD_NUMBER: _ClassVar[int]
    LIST_INPUTS_FIELD_NUMBER: _ClassVar[int]
    RECONSTRUCT_FIELD_NUMBER: _ClassVar[int]
    SLICE_SHELLS_FIELD_NUMBER: _ClassVar[int]
    TERMS_FIELD_NUMBER: _ClassVar[int]
    TERMS_PYTHON: Request.Terms
    TERMS_UNSPECIFIED: Request.Terms
    UPLOAD_ID_FIELD_NUMBER: _ClassVar[int]
    WORKING_DIRECTORY_FIELD_NUMBER: _ClassVar[int]
    check: Check
    fuse: Fuse
    fuse_shell: FuseShell
    inspect: Inspect
    list_inputs: ListInputs
    reconstruct: Reconstruct
    slice_shells: SliceShells
    terms: Request.Terms
    upload_id: str
    working_directory: str
    def __init__(self, upload_id: _Optional[str] = ..., working_directory: _Optional[str] = ..., terms: _Optional[_Union[Request.Terms, str]] = ..., fuse: _Optional[_Union[Fuse, _Mapping]] = ..., reconstruct: _Optional[_Union[Reconstruct, _Mapping]] = ..., check: _Optional[_Union[Check, _Mapping]] = ..., inspect: _Optional[_Union[Inspect, _Mapping]] = ..., slice_shells: _Optional[_Union[SliceShells, _Mapping]] = ..., fuse_shell: _Optional[_Union[FuseShell, _Mapping]] = ..., list_inputs: _Optional[_Union[ListInputs, _Mapping]] = ...) -> None: ...

class SliceShells(_message.Message):
    __slots__ = ["particles"]
    PARTICLES_FIELD_NUMBER: _ClassVar[int]
    particles: Particles
    def __init__(self, particles: _Optional[_Union[Particles, _Mapping]] = ...) -> None: ...

class Stage(_message.Message):
    __slots__ = ["fraction", "name"]
    FRACTION_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    fraction: float
    name: str
    def __init__(self, name: _Optional[str] = ..., fraction: _Optional[float] = ...) -> None: ...

class ElementType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

# flake8: noqa
from fusionbridge.v1 import tasks_pb2 as _tasks_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Answer(_message.Message):
    __slots__ = ["notices", "outputs"]
    NOTICES_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    notices: _containers.RepeatedCompositeFieldContainer[_tasks_pb2.Notice]
    outputs: _containers.RepeatedCompositeFieldContainer[_tasks_pb2.Output]
    def __init__(self, outputs: _Optional[_Iterable[_Union[_tasks_pb2.Output, _Mapping]]] = ..., notices: _Optional[_Iterable[_Union[_tasks_pb2.Notice, _Mapping]]] = ...) -> None: ...

class Chunk(_message.Message):
    __slots__ = ["data"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    def __init__(self, data: _Optional[bytes] = ...) -> None: ...

class Deleted(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class FetchOutputRequest(_message.Message):
    __slots__ = ["job_id", "name", "offset_bytes"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OFFSET_BYTES_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    name: str
    offset_bytes: int
    def __init__(self, job_id: _Optional[str] = ..., name: _Optional[str] = ..., offset_bytes: _Optional[int] = ...) -> None: ...

class GetServerInfoRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class JobRef(_message.Message):
    __slots__ = ["id"]
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class ListJobsRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Manifest(_message.Message):
    __slots__ = ["files", "for_job"]
    class File(_message.Message):
        __slots__ = ["name", "size_bytes"]
        NAME_FIELD_NUMBER: _ClassVar[int]
        SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
        name: str
        size_bytes: int
        def __init__(self, name: _Optional[str] = ..., size_bytes: _Optional[int] = ...) -> None: ...
    FILES_FIELD_NUMBER: _ClassVar[int]
    FOR_JOB_FIELD_NUMBER: _ClassVar[int]
    files: _containers.RepeatedCompositeFieldContainer[Manifest.File]
    for_job: bool
    def __init__(self, files: _Optional[_Iterable[_Union[Manifest.File, _Mapping]]] = ..., for_job: bool = ...) -> None: ...

class ServerInfo(_message.Message):
    __slots__ = ["administrator", "keep_days", "max_box", "max_queued_jobs", "max_running_jobs", "max_state_bytes", "max_upload_bytes", "memory_bytes", "queued_jobs", "running_jobs", "state_bytes", "upload_bytes", "user", "version"]
    ADMINISTRATOR_FIELD_NUMBER: _ClassVar[int]
    KEEP_DAYS_FIELD_NUMBER: _ClassVar[int]
    MAX_BOX_FIELD_NUMBER: _ClassVar[int]
    MAX_QUEUED_JOBS_FIELD_NUMBER: _ClassVar[int]
    MAX_RUNNING_JOBS_FIELD_NUMBER: _ClassVar[int]
    MAX_STATE_BYTES_FIELD_NUMBER: _ClassVar[int]
    MAX_UPLOAD_BYTES_FIELD_NUMBER: _ClassVar[int]
    MEMORY_BYTES_FIELD_NUMBER: _ClassVar[int]
    QUEUED_JOBS_FIELD_NUMBER: _ClassVar[int]
    RUNNING_JOBS_FIELD_NUMBER: _ClassVar[int]
    STATE_BYTES_FIELD_NUMBER: _ClassVar[int]
    UPLOAD_BYTES_FIELD_NUMBER: _ClassVar[int]
    USER_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    administrator: bool
    keep_days: float
    max_box: int
    max_queued_jobs: int
    max_running_jobs: int
    max_state_bytes: int
    max_upload_bytes: int
    memory_bytes: int
    queued_jobs: int
    running_jobs: int
    state_bytes: int
    upload_bytes: int
    user: str
    version: str
    def __init__(self, version: _Optional[str] = ..., max_upload_bytes: _Optional[int] = ..., max_box: _Optional[int] = ..., max_queued_jobs: _Optional[int] = ..., max_running_jobs: _Optional[int] = ..., memory_bytes: _Optional[int] = ..., queued_jobs: _Optional[int] = ..., running_jobs: _Optional[int] = ..., upload_bytes: _Optional[int] = ..., max_state_bytes: _Optional[int] = ..., state_bytes: _Optional[int] = ..., keep_days: _Optional[float] = ..., user: _Optional[str] = ..., administrator: bool = ...) -> None: ...

class UploadPart(_message.Message):
    __slots__ = ["data", "manifest"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    MANIFEST_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    manifest: Manifest
    def __init__(self, manifest: _Optional[_Union[Manifest, _Mapping]] = ..., data: _Optional[bytes] = ...) -> None: ...

class UploadRef(_message.Message):
    __slots__ = ["id"]
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

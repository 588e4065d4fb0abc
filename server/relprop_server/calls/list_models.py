"""ListModels."""

from relcore.models import all_models
from relprop import wire
from relprop.v1 import models_pb2
from relprop_server.calls.base import Call, Job, Reply
from relprop_server.limits import Limits


def _list_models() -> Reply:
    reply = models_pb2.ListModelsResponse()
    for model in all_models().values():
        reply.models.add(
            name=model.name,
            summary=model.summary,
            source=model.source,
            assumptions=model.assumptions,
            forces=wire.enum_number(models_pb2.Forces.DESCRIPTOR, model.forces),
            options=model.options,
        )
    return Reply(reply.SerializeToString())


def _prepare(_: models_pb2.ListModelsRequest, __: Limits) -> Job:
    return Job(0, _list_models)


CALLS = (Call("ListModels", _prepare),)

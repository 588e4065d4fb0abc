"""Arrays read in place, against protobuf's own parser."""

import numpy as np
import pytest
from google.protobuf.message import DecodeError

from relprop import wire
from relprop.v1.propagate_pb2 import PropagateStreamResponse as Chunk

STATES = np.random.default_rng(0).normal(size=(3, 50, 6))
PAYLOAD = wire.serialize(Chunk(chunk_index=300), states=STATES, times_s=np.arange(50.0))


def test_values_in_one_record_are_not_copied():
    chunk, states = wire.parse(Chunk, PAYLOAD, "states")
    assert np.array_equal(states, STATES) and chunk.chunk_index == 300
    assert list(chunk.times_s) == list(range(50))
    assert np.shares_memory(states, np.frombuffer(PAYLOAD, np.uint8))


def test_values_in_several_records_are_joined():
    first = Chunk(states={"shape": STATES.shape, "values": STATES.ravel()[:100]})
    second = Chunk(states={"values": STATES.ravel()[100:]})
    payload = first.SerializeToString() + second.SerializeToString()
    assert np.array_equal(wire.parse(Chunk, payload, "states")[1], STATES)


def outcome(parse, payload):
    try:
        chunk, states = parse(payload)
    except (ValueError, DecodeError):
        return None
    chunk.ClearField("states")
    return chunk.SerializeToString(), states.shape, states.tobytes()


def by_protobuf(payload):
    chunk = Chunk.FromString(payload)
    return chunk, wire.array(chunk.states)


@pytest.mark.parametrize("seed", range(4))
def test_damaged_bytes_are_read_as_protobuf_reads_them(seed):
    random = np.random.default_rng(seed)
    small = wire.serialize(Chunk(chunk_index=3), states=STATES[:1, :1], times_s=[1.0])
    damaged = [small[:end] for end in range(len(small))]
    for _ in range(2000):
        changed = bytearray(small)
        changed[random.integers(len(small))] = random.integers(256)
        damaged.append(bytes(changed))
    for payload in damaged:
        ours = outcome(lambda data: wire.parse(Chunk, data, "states"), payload)
        assert ours == outcome(by_protobuf, payload), payload

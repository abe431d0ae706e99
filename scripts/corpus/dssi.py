"""Plays a software synthesizer's DSSI plugin (dssi.h and ladspa.h), without a sound card."""

import ctypes as c
from collections.abc import Iterator
from itertools import count

import numpy as np

RATE = 48000
BLOCK = 256
NOTE_ON, NOTE_OFF = 6, 7  # Types of ALSA's snd_seq_event_t.
INPUT_PORT, AUDIO_PORT = 1, 8
Handle = c.c_void_p


class Ladspa(c.Structure):
    _fields_ = [
        ("identity", c.c_void_p * 6),
        ("num_ports", c.c_ulong),
        ("port_kinds", c.POINTER(c.c_int)),
        ("port_details", c.c_void_p * 3),
        ("instantiate", c.CFUNCTYPE(Handle, c.c_void_p, c.c_ulong)),
        ("connect_port", c.CFUNCTYPE(None, Handle, c.c_ulong, c.c_void_p)),
        ("activate", c.CFUNCTYPE(None, Handle)),
    ]


class Program(c.Structure):
    _fields_ = [("bank", c.c_ulong), ("number", c.c_ulong), ("name", c.c_char_p)]


class Event(c.Structure):
    _fields_ = [
        ("type", c.c_ubyte),
        ("routing", c.c_ubyte * 15),
        ("channel", c.c_ubyte),
        ("key", c.c_ubyte),
        ("velocity", c.c_ubyte),
        ("rest", c.c_ubyte * 9),
    ]


class Descriptor(c.Structure):
    _fields_ = [
        ("version", c.c_int),
        ("ladspa", c.POINTER(Ladspa)),
        ("configure", c.CFUNCTYPE(c.c_char_p, Handle, c.c_char_p, c.c_char_p)),
        ("get_program", c.CFUNCTYPE(c.POINTER(Program), Handle, c.c_ulong)),
        ("select_program", c.CFUNCTYPE(None, Handle, c.c_ulong, c.c_ulong)),
        ("get_controller", c.c_void_p),
        ("run_synth", c.CFUNCTYPE(None, Handle, c.c_ulong, c.c_void_p, c.c_ulong)),
        ("run_synth_adding", c.c_void_p),
        ("run_synths", c.CFUNCTYPE(None, c.c_ulong, *[c.c_void_p, c.c_ulong], *[c.c_void_p] * 2)),
    ]


class Plugin:
    def __init__(self, path: str, controls: tuple[float, ...] = ()) -> None:
        """`controls` are the values of the first control ports; a program sets the others."""
        describe = c.CDLL(path).dssi_descriptor
        describe.restype = c.POINTER(Descriptor)
        self.plugin = describe(c.c_ulong(0)).contents
        ladspa = self.plugin.ladspa.contents
        self.handle = ladspa.instantiate(self.plugin.ladspa, RATE)
        self.ports = np.zeros((ladspa.num_ports, BLOCK), np.float32)
        kinds = ladspa.port_kinds[: ladspa.num_ports]
        self.outputs = [i for i, k in enumerate(kinds) if k & AUDIO_PORT and not k & INPUT_PORT]
        knobs = [i for i, kind in enumerate(kinds) if not kind & AUDIO_PORT]
        self.ports[knobs[: len(controls)], 0] = controls
        for number, port in enumerate(self.ports):
            ladspa.connect_port(self.handle, number, port.ctypes.data)
        if ladspa.activate:
            ladspa.activate(self.handle)

    def programs(self) -> Iterator[tuple[str, tuple[int, int]]]:
        for index in count():
            found = self.plugin.get_program(self.handle, index)
            if not found:
                return
            yield found[0].name.decode("latin-1"), (found[0].bank, found[0].number)

    def select(self, program: tuple[int, int]) -> None:
        self.plugin.select_program(self.handle, *program)

    def run(self, seconds: float, event: Event | None = None) -> np.ndarray:
        blocks = []
        for block in range(int(seconds * RATE / BLOCK)):
            events = c.pointer(event or Event())
            size = c.c_ulong(1 if event and block == 0 else 0)
            if self.plugin.run_synth:
                self.plugin.run_synth(self.handle, BLOCK, events, size)
            else:
                handles = c.byref(Handle(self.handle))
                self.plugin.run_synths(1, handles, BLOCK, c.byref(events), c.byref(size))
            blocks.append(self.ports[self.outputs[0]].copy())
        return np.concatenate(blocks)

    def play(self, key: int, velocity: int, hold_s: float, seconds: float) -> np.ndarray:
        held = self.run(hold_s, Event(NOTE_ON, key=key, velocity=velocity))
        return np.r_[held, self.run(seconds - hold_s, Event(NOTE_OFF, key=key))]

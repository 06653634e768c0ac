"""Data, timing and tables. Sparsefold runs in this process, through its public Java API."""

import argparse
import tempfile
import time
from pathlib import Path

import jpype
import numpy as np
import onnxruntime
from sparsefold.core import DenseMatrix
from sparsefold.data import Datasets
from sparsefold.teacher import Teacher
from sparsefold.training import Device, Trainer

TURNS = 12

options = argparse.Namespace()
failures = []


def size(full, small):
    return small if options.small else full


def read(*files, transpose=False):
    with Datasets.builder().transpose(transpose).open(*[f"{options.data}/{file}" for file in files]) as data:
        return array(data.read().rows())[: size(None, 600)]


def matrix(rows):
    return DenseMatrix.of(jpype.JArray.of(np.ascontiguousarray(rows, "float32")))


def array(rows):
    return np.array(rows.toDense().array())


def unit(rows):
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def teacher():
    return Teacher.builder().threads(1)


def trainer():
    builder = Trainer.builder().device(Device.CPU).threads(1)
    return builder.epochs(1).augmentation(0) if options.small else builder


def saved(write, load):
    """What one function loads from a temporary file that another writes."""
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, "file"))
        return load(Path(folder, "file"))


def timed(work):
    """The seconds and the result of one run."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def race(*rivals):
    """Each one's shortest run in four seconds. They take turns, so that a busy machine slows all alike."""
    seconds = size(4, 0.05)
    shortest = [np.inf] * len(rivals)
    for turn in range(TURNS):
        for i, work in enumerate(rivals):
            spent = seconds if turn > 1 and shortest[i] > seconds / 4 else 0  # Two long runs are enough.
            while spent < seconds / TURNS:
                taken, _ = timed(work)
                shortest[i] = min(shortest[i], taken)
                spent += taken
    return np.array(shortest)


def in_onnx_runtime(model, rows, batch, *outputs):
    """Work that fills the outputs from the rows. Batches are bound beforehand, so a run copies nothing."""
    settings = onnxruntime.SessionOptions()
    settings.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model, settings)
    bindings = []
    for start in range(0, len(rows), batch):
        bindings.append(session.io_binding())
        bindings[-1].bind_cpu_input("rows", rows[start : start + batch])
        for output, whole in zip(session.get_outputs(), outputs):
            part = whole[start : start + batch]
            bindings[-1].bind_output(output.name, "cpu", 0, part.dtype, part.shape, part.ctypes.data)
    return lambda: [session.run_with_iobinding(binding) for binding in bindings]


def table(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells):
    print("|", " | ".join(cell if isinstance(cell, str) else figure(cell) for cell in cells), "|", flush=True)


def figure(value):
    return np.format_float_positional(value, 3, fractional=False, trim="-")


def duration(seconds):
    scale, name = (1e6, "µs") if seconds < 1e-3 else (1e3, "ms") if seconds < 1 else (1, "s")
    return f"{figure(scale * seconds)} {name}"


def comparisons(title):
    table(title, "Work", "Against", "Sparsefold", "The other", "Speed-up", "Answers")


def compare(work, peer, ours, theirs, agree, measure):
    """A row of a table of comparisons. Answers that do not agree fail the run."""
    if not agree:
        failures.append(work)
    row(work, peer, duration(ours), duration(theirs), figure(theirs / ours) + "×", measure if agree else f"**FAILED**: {measure}")

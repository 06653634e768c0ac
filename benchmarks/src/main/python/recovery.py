"""Training on true codes: the errors beside the solvers', and the times beside PyTorch and ONNX Runtime."""

import time

import jpype
import numpy as np
import torch
from sparsefold.core import Dataset, Listener
from sparsefold.eval import Evaluator
from sparsefold.training import Device, Exporter, Trainer, TrueCodes

from common import array, compare, comparisons, in_onnx_runtime, matrix, race, read, row, saved, size, table, timed, unit


def recovery():
    random = np.random.default_rng(0)
    atoms = unit(random.normal(size=(500, 250))).astype("float32")
    shape = size(10_000, 200), 500
    codes = (random.normal(size=shape) * (random.random(shape) < 0.1)).astype("float32")
    simulated = TrueCodes.simulated(matrix(atoms), 0.1, False)
    table("Error in dB", "Problem", "Encoder", "Lasso", "OMP", "Linear map", "Training, s")
    runs = [judge(f"250×500, {name}", simulated, noise, (codes @ atoms + noise * random.normal(size=(len(codes), 250)))[:2000], codes[:2000])
            for name, noise in (("no noise", 0), ("20 dB", 0.0447), ("40 dB", 0.00447))]

    sensing = unit(random.normal(size=(196, 49)))
    seen, unseen = (read(f"mnist/{part}-images-idx3-ubyte.gz").reshape(-1, 14, 2, 14, 2).mean((2, 4)).reshape(-1, 196) / 255
                    for part in ("train", "t10k"))
    pairs = TrueCodes.of(Dataset.of(matrix(seen @ sensing)), Dataset.of(matrix(seen)))
    runs.append(judge("MNIST", pairs, 0, unseen @ sensing, unseen))

    comparisons("Recovery")
    against_peers("40 dB", *runs[2], batch=128, learned=["gains"])
    against_peers("MNIST", *runs[3], batch=436, learned=["W", "S", "theta", "gains"])


def judge(name, truth, noise, rows, codes):
    """Trains with the defaults, and prints the errors. A row's time is of the run's second half, with validation."""
    marks = []

    def progress(stage, done, total):
        if stage == "training" and total <= 2 * done < 2 * total:
            marks.append((time.perf_counter(), done))

    builder = Trainer.builder().device(Device.CPU).threads(1).noise(noise).epochs(size(10, 1))
    builder.listener(jpype.JProxy(Listener, dict={"progress": progress}))
    seconds, model = timed(lambda: builder.build().train(truth))
    result = Evaluator.builder().curves(False).build().evaluate(model, Dataset.of(matrix(rows)), Dataset.of(matrix(codes)))
    row(name, *[f"{score.errorDb():.1f}" for score in result.coders()], seconds)
    rate = (marks[-1][0] - marks[0][0]) / (marks[-1][1] - marks[0][1])
    return model, result, rate, rows[:512].astype("float32"), codes[:512].astype("float32")


def against_peers(name, model, result, rate, rows, codes, batch, learned):
    for score in list(result.coders())[1:3]:
        ours = result.encoder()
        compare(f"{name}, a row", f"Our exact {score.coder()}", ours.microseconds() / 1e6, score.microseconds() / 1e6,
                True, f"{ours.errorDb():.1f} dB against {score.errorDb():.1f}")

    stored = saved(model.save, lambda file: dict(np.load(file)))
    weights = {key: torch.tensor(stored[f"encoder_{key}"], requires_grad=key in learned) for key in ("W", "S", "theta", "gains")}
    signed = not model.settings().get("non_negative")
    x, z, encoder = torch.from_numpy(rows), torch.from_numpy(codes), model.encoder()
    onnx = saved(Exporter.of(model).writeOnnx, lambda file: file.read_bytes())
    raw, found, by_onnx = matrix(rows), matrix(np.zeros_like(codes)), np.zeros_like(codes)
    adam = torch.optim.Adam([weights[key] for key in learned], lr=1e-6, fused=True)

    def infer(part):
        with torch.no_grad():
            return fold(part, signed, len(learned) == 1, **weights)

    def step():
        adam.zero_grad()
        (fold(x[:batch], signed, len(learned) == 1, **weights) - z[:batch]).square().sum().log().backward()
        adam.step()

    torch.set_flush_denormal(True)
    by_torch = infer(x).numpy()
    times = race(lambda: encoder.encode(raw.array(), found.array()), in_onnx_runtime(onnx, rows, 128, by_onnx),
                 lambda: [infer(part) for part in x.split(128)], step)
    torch.set_flush_denormal(False)  # The JVM shares this thread.
    for peer, seconds, theirs in ("ONNX Runtime", times[1], by_onnx), ("PyTorch", times[2], by_torch):
        gap = np.linalg.norm(array(found) - theirs) / np.linalg.norm(theirs)
        compare(f"{name}, a row", peer, times[0] / len(rows), seconds / len(rows), gap < 1e-3, f"codes differ by {gap:.0e}")
    compare(f"{name}, training, a row", "PyTorch", rate, times[3] / min(batch, len(rows)), gap < 1e-3, "the same network")


def fold(x, signed, scalars_alone, W, S, theta, gains):
    """The network, without the terms that training leaves at zero."""
    driven = x @ W.T
    z = earlier = v = torch.zeros_like(driven)
    for bar, layer in zip(theta, gains):
        drive, feedback, code, earlier_code, momentum, _, log_slope, peak, floor, *_, residual, onsager, correction = layer.unbind()
        fed = z @ S
        if scalars_alone:
            added = residual * (driven + fed) + onsager * (v - earlier)
        else:
            added = (drive + residual) * driven + (feedback + residual) * fed + (momentum + onsager) * v + (earlier_code - onsager) * earlier
        v = added + (z if scalars_alone else code * z)
        magnitude = v.abs() if signed else v.relu()
        threshold = correction * (added.square().mean(1, keepdim=True) + 1e-38).sqrt()
        if not scalars_alone:
            threshold = (bar + floor + peak * magnitude.amax(1, keepdim=True) + threshold).relu()
        kept = torch.minimum(magnitude, log_slope.exp() * (magnitude - threshold).relu())
        earlier, z = z, v.sign() * kept if signed else kept
    return z

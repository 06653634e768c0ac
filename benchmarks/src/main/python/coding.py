"""The papers' problem, 300 atoms at λ = 0.1, beside scikit-learn, ONNX Runtime and PyTorch."""

import itertools
import time

import jpype
import numpy as np
import torch
from sklearn.decomposition import MiniBatchDictionaryLearning, sparse_encode
from sparsefold.core import Dataset, Listener
from sparsefold.models import Method
from sparsefold.teacher import ExactEncoder, GuardedEncoder
from sparsefold.training import Exporter

from common import array, compare, comparisons, in_onnx_runtime, matrix, race, read, row, saved, size, table, teacher, timed, trainer, unit
from torch_fold import BLOCKS, learner

LAMBDA = 0.1
NONZEROS = 10
PEER_PASSES = 8
BATCH = 512
BATCHES = (32, 128, 512)  # ONNX Runtime is timed at the best, since small batches stay in its cache.


def papers(method):
    return teacher().method(method).atoms(size(300, 48)).lambda_(LAMBDA).standardize(False)


def objective(rows, atoms, codes, weight=LAMBDA):
    return (0.5 * np.square(rows - codes @ atoms.astype(float)).sum() + weight * np.abs(codes).sum(dtype=float)) / len(rows)


def fastest_solver(rows, atoms):
    """The algorithm and precision with which sparse_encode is fastest on a few rows."""

    def seconds(choice):
        x, d = rows[:100].astype(choice[1]), atoms.astype(choice[1])
        return min(timed(lambda: sparse_encode(x, d, algorithm=f"lasso_{choice[0]}", alpha=LAMBDA))[0] for _ in range(2))

    return min(itertools.product(("lars", "cd"), ("float32", "float64")), key=seconds)


def solvers():
    train, test = read("usps/usps.h5:train/data"), read("usps/usps.h5:test/data")
    data, raw, rows = Dataset.of(matrix(train)), matrix(test), unit(test)  # Only the peers get scaled rows.
    model = papers(Method.LASSO).build().teach(data)
    atoms = np.array(model.dictionary())
    algorithm, dtype = fastest_solver(rows, atoms)
    comparisons("Exact codes and dictionaries on USPS")

    def codes(work, encoder, weight, peer, solve):
        times = race(lambda: encoder.encode(raw), solve) / len(rows)
        mine, other = (objective(rows, atoms, found, weight) for found in (array(encoder.encode(raw)), solve()))
        compare(work, peer, *times, abs(mine - other) < 1e-3 * other, f"objective {mine:.5f} against {other:.5f}")

    x, d = rows.astype(dtype), atoms.astype(dtype)
    codes("Lasso, a row", ExactEncoder.of(model), LAMBDA, f"`sparse_encode`, {algorithm}, {dtype}",
          lambda: sparse_encode(x, d, algorithm=f"lasso_{algorithm}", alpha=LAMBDA))
    codes(f"OMP of {NONZEROS} atoms, a row", ExactEncoder.builder(model).nonzeros(NONZEROS).build(), 0, "`sparse_encode`, omp",
          lambda: sparse_encode(rows, atoms, algorithm="omp", n_nonzero_coefs=NONZEROS))

    def fit(found):
        fixed = papers(Method.LASSO).dictionary(matrix(found)).normalize(True).build().teach(data)
        return objective(unit(train), found, array(ExactEncoder.of(fixed).encode(matrix(train))))

    learner = MiniBatchDictionaryLearning(
        len(atoms), alpha=LAMBDA, max_iter=PEER_PASSES, fit_algorithm=algorithm, tol=0, max_no_improvement=None, random_state=0)
    theirs, _ = timed(lambda: learner.fit(unit(train).astype(dtype)))
    goal = fit(learner.components_)
    for passes in (1, 2, 3, 4, 5, 6, 8, 12, 16, 32, 64):  # The fewest that reach the peer's objective.
        ours = papers(Method.LASSO).iterations(passes).build()
        mine = fit(np.array(ours.teach(data).dictionary()))
        if mine <= goal:
            break
    compare("A dictionary as good", f"`MiniBatchDictionaryLearning`, {PEER_PASSES} passes", race(lambda: ours.teach(data))[0], theirs,
            mine <= goal, f"objective {mine:.5f} against {goal:.5f}")


def same(ours, theirs):
    difference = np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)
    return difference < 1e-3, f"codes differ by {difference:.0e}"


def encoder():
    train, rows = read("usps/usps.h5:train/data"), read("usps/usps.h5:test/data")[: size(1536, 512)]
    data, raw = Dataset.of(matrix(train)), matrix(rows)
    taught = papers(Method.SRSC).build().teach(data)
    model = trainer().threads(2).build().train(taught, data)
    network, guarded, exact = model.unguardedEncoder(), model.encoder(), ExactEncoder.of(model)
    onnx = saved(Exporter.of(model).writeOnnx, lambda file: file.read_bytes())
    theirs = np.zeros((len(rows), model.atoms()), "float32")
    ours = matrix(theirs)
    comparisons("The default encoder for SRSC on USPS")

    times = race(lambda: network.encode(raw.array(), ours.array()), *[in_onnx_runtime(onnx, rows, n, theirs) for n in BATCHES]) / len(rows)
    compare("The network, a row in a batch", "ONNX Runtime", times[0], min(times[1:]), *same(array(ours), theirs))
    pairs, encode = list(zip(raw.array(), ours.array())), network.encode
    times = race(lambda: [encode(*pair) for pair in pairs], in_onnx_runtime(onnx, rows, 1, theirs)) / len(rows)
    compare("The network, a row alone", "ONNX Runtime", *times, *same(array(ours), theirs))

    times = race(lambda: network.encode(raw), lambda: guarded.encode(raw), lambda: exact.encode(raw)) / len(rows)
    truth = array(exact.encode(raw))
    for name, coder, seconds in ("The network, a row", network, times[0]), ("With its guard", guarded, times[1]):
        error = np.square(array(coder.encode(raw)) - truth).sum() / np.square(truth).sum()
        compare(name, "Our exact SRSC", seconds, times[2], error < 1, f"error is {error:.1%} of the codes' energy")

    weights = saved(model.save, lambda file: dict(np.load(file)))
    seconds, codes = pytorch_rate(weights, unit(train), array(exact.encode(matrix(train))))
    compare("Training, a row", "PyTorch", our_rate(taught, data), seconds, *same(array(network.encode(matrix(train))), codes))


def guard():
    train, rows = read("usps/usps.h5:train/data"), read("usps/usps.h5:test/data")
    model = trainer().threads(2).build().train(teacher().build(), Dataset.of(matrix(train)))
    coders = model.unguardedEncoder(), model.encoder(), GuardedEncoder.of(model, Listener.SILENT).encoder()
    table("The distance to the true codes", "Rows", "`--no-guard`", "Default", "`--guard`")
    for name, changed in [
        ("Ordinary", rows),
        ("Shifted by 3 pixels", np.roll(rows, 3, 1)),
        ("Inverted", 1 - rows),
        ("Uniform noise", np.random.default_rng(0).random(rows.shape)),
    ]:
        truth = array(ExactEncoder.of(model).encode(matrix(changed)))
        row(name, *[np.square(array(coder.encode(matrix(changed))) - truth).sum(1).mean() for coder in coders])


def our_rate(taught, data):
    """Seconds for a row in the second half of a run on real rows alone. Validation between epochs counts."""
    marks = []

    def progress(stage, done, total):
        if stage == "training" and total <= 2 * done < 2 * total:
            marks.append((time.perf_counter(), done))

    builder = trainer().epochs(size(40, 8)).patience(0).augmentation(0).batchSize(BATCH)
    builder.listener(jpype.JProxy(Listener, dict={"progress": progress})).build().train(taught, data)
    return (marks[-1][0] - marks[0][0]) / (marks[-1][1] - marks[0][1])


def pytorch_rate(stored, rows, targets):
    """Seconds for a row of Adam on the same network, and its codes before any step."""
    step, codes = learner({name: stored[f"encoder_{name}"] for name in BLOCKS}, rows, targets, BATCH, "cpu")
    torch.set_flush_denormal(True)
    seconds = race(step)[0] / BATCH
    torch.set_flush_denormal(False)  # The JVM shares this thread.
    return seconds, codes

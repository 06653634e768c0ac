"""The Python peers. Usage: peers.py TASK FOLDER [NUMBER...]

A task reads its inputs from FOLDER as .npy files and writes its answer there as answer.npy. It
prints its seconds, then what it ran. It exits with 3 if its library is missing.
"""

import importlib.util
import sys
import time
import warnings

LIBRARIES = dict.fromkeys(["lasso", "dictionary", "neighbors", "knn_imputer", "iterative_imputer"], "sklearn")
LIBRARIES |= dict.fromkeys(["training", "autoencoder"], "torch")


def load(name):
    return np.load(f"{folder}/{name}.npy")


def shortest(work, repeats, duration=0):
    """The shortest time of so many runs, or of more to fill a duration, and the last run's result."""
    times = []
    while len(times) < repeats or sum(times) < duration:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def fastest_solver(rows, atoms, alpha):
    """The algorithm and precision with which sparse_encode is fastest on a few rows."""
    from sklearn.decomposition import sparse_encode

    def seconds(algorithm, dtype):
        x, d = rows[:100].astype(dtype), atoms.astype(dtype)
        return shortest(lambda: sparse_encode(x, d, algorithm=f"lasso_{algorithm}", alpha=alpha), 2)[0]

    choices = [(algorithm, dtype) for algorithm in ("lars", "cd") for dtype in ("float32", "float64")]
    return min(choices, key=lambda choice: seconds(*choice))


def lasso(alpha, duration):
    from sklearn.decomposition import sparse_encode

    algorithm, dtype = fastest_solver(load("rows"), load("atoms"), alpha)
    rows, atoms = load("rows").astype(dtype), load("atoms").astype(dtype)
    seconds, codes = shortest(lambda: sparse_encode(rows, atoms, algorithm=f"lasso_{algorithm}", alpha=alpha), 2, duration)
    return seconds, codes, f"`sparse_encode`, {algorithm}, {dtype}"


def dictionary(alpha, passes):
    from sklearn.decomposition import MiniBatchDictionaryLearning

    atoms = load("atoms")  # A learned dictionary, only to choose the solver on.
    algorithm, dtype = fastest_solver(load("rows"), atoms, alpha)
    rows = load("rows").astype(dtype)
    learner = MiniBatchDictionaryLearning(
        len(atoms), alpha=alpha, max_iter=int(passes), fit_algorithm=algorithm,
        tol=0, max_no_improvement=None, random_state=0)
    seconds, _ = shortest(lambda: learner.fit(rows), 1)
    return seconds, learner.components_, f"`MiniBatchDictionaryLearning`, {algorithm}, {int(passes)} passes"


def neighbors(k, duration):
    from sklearn.neighbors import NearestNeighbors

    reference, rows = load("reference"), load("rows")
    search = NearestNeighbors(n_neighbors=int(k), algorithm="brute")
    seconds, found = shortest(lambda: search.fit(reference).kneighbors(rows)[1], 3, duration)
    return seconds, found, "`NearestNeighbors`, brute force"


def knn_imputer():
    from sklearn.impute import KNNImputer

    return *shortest(lambda: KNNImputer().fit_transform(load("rows")), 1), "`KNNImputer`"


def iterative_imputer(rounds):
    from sklearn.experimental import enable_iterative_imputer  # noqa: F401
    from sklearn.impute import IterativeImputer

    imputer = IterativeImputer(max_iter=int(rounds), random_state=0)
    return *shortest(lambda: imputer.fit_transform(load("rows").astype("float64")), 1), "`IterativeImputer`"


def training(batch, duration):
    """Seconds for a row of Adam on the fold network. The answer is its codes before any step."""
    import torch

    rows, targets = torch.from_numpy(load("rows")), torch.from_numpy(load("targets"))
    weights = [torch.nn.Parameter(torch.from_numpy(load(name))) for name in ("W", "S", "theta", "gains")]
    w, s, thetas, gains = weights

    def fold(x):
        driven = x @ w.T
        z = earlier = v = None
        for theta, layer in zip(thetas, gains):
            drive, feedback, code, earlier_code, momentum, _, log_slope, peak, floor, *_, cut, log_damping = layer.unbind()
            mixed = drive * driven
            if z is not None:
                mixed = mixed + feedback * (z @ s) + code * z + momentum * v
            if earlier is not None:
                mixed = mixed + earlier_code * earlier
            v, size = mixed, mixed.abs()
            top = size.amax(1, keepdim=True)
            bar = torch.relu(theta + floor + peak * top)
            kept = torch.minimum(size, log_slope.exp() * torch.relu(size - bar))
            if cut > 0:
                kept = torch.minimum(kept, 4 * torch.relu(kept - cut))
            scale = top + 1e-20 if z is None else scale
            damping = scale / (scale + log_damping.exp() * kept.sum(1, keepdim=True))
            earlier, z = z, v.sign() * kept * damping
        return z

    with torch.no_grad():
        codes = fold(rows).numpy()
    torch.set_flush_denormal(True)
    adam = torch.optim.Adam(weights, lr=1e-4, fused=True)

    def steps(seconds):
        start, done = time.perf_counter(), 0
        while time.perf_counter() < start + seconds:
            chosen = torch.randint(len(rows), (int(batch),))
            adam.zero_grad()
            (torch.nn.functional.mse_loss(fold(rows[chosen]), targets[chosen], reduction="sum") / batch).backward()
            adam.step()
            done += len(chosen)
        return (time.perf_counter() - start) / done

    return min(steps(duration / 3) for _ in range(3)), codes, "eager, fused Adam"


def autoencoder(size, nonzeros, signed, seconds):
    from autoencoder import fit

    return seconds, fit(load("rows"), int(size), int(nonzeros), bool(signed), seconds), "top-k autoencoder"


task, folder, *numbers = sys.argv[1:]
if importlib.util.find_spec(LIBRARIES[task]) is None:
    sys.exit(3)
import numpy as np

warnings.simplefilter("ignore")
taken, answer, description = globals()[task](*map(float, numbers))
np.save(f"{folder}/answer.npy", np.ascontiguousarray(answer, dtype="float32"))
print(taken)
print(importlib.import_module(LIBRARIES[task]).__version__, description)

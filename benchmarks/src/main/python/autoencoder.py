"""Trains a top-k sparse autoencoder.

The code of x keeps the k largest of xE' + b by magnitude, and x is rebuilt as zD + c.
Training follows the usual recipe: the encoder starts as the decoder's transpose, atoms keep unit
length and their gradients are projected to match, dead atoms are trained on the residual by an
auxiliary loss, and the rate warms up and decays. Short trials choose the rate, and the weights
that do best on rows held out are kept.
"""

import sys
import time

import torch
from torch.nn.functional import embedding_bag, normalize

BATCH = 512
RATES = (5e-4, 1.5e-3, 5e-3)
TRIAL_SHARE = 0.06  # Of the time, for each rate.
AUXILIARY_WEIGHT = 1 / 32
DEAD_AFTER_ROWS = 20_000
CHECKS = 20


def select(scores, k):
    """The atoms and values of the k largest scores in each row."""
    atoms = scores.abs().topk(k, sorted=False).indices
    return atoms, scores.gather(1, atoms)


def combine(matrix, atoms, values):
    return embedding_bag(atoms, matrix, per_sample_weights=values, mode="sum")


@torch.no_grad()
def error(weights, x):
    encoder, bias, decoder, offset = weights
    rebuilt = combine(decoder, *select(torch.addmm(bias, x, encoder.T), nonzeros)) + offset
    return (x - rebuilt).square().sum(1).mean().item()


@torch.no_grad()
def start():
    """Atoms are rows with noise, and the encoder is their transpose at the best scale."""
    noise = torch.randn(size, rows.shape[1]) / rows.shape[1] ** 0.5
    decoder = normalize(normalize(rows[torch.randint(len(rows), (size,))]) + noise)
    x = rows[:BATCH]
    rebuilt = combine(decoder, *select(x @ decoder.T, nonzeros))
    encoder = decoder * (x * rebuilt).sum() / rebuilt.square().sum()
    return [encoder, torch.zeros(size), decoder, torch.zeros(rows.shape[1])]


def backward(weights, x, dead):
    """Fills the gradients, touching only the chosen atoms. Returns those atoms."""
    encoder, bias, decoder, offset = weights
    with torch.no_grad():
        scores = torch.addmm(bias, x, encoder.T)
        picks = [select(scores, nonzeros)]
        if len(dead):
            among, values = select(scores[:, dead], min(len(dead), 2 * nonzeros))
            picks.append((dead[among], values))
    for _, values in picks:
        values.requires_grad_()
    residual = x - combine(decoder, *picks[0]) - offset
    loss = residual.square().sum()
    if len(dead):
        loss = loss + AUXILIARY_WEIGHT * (residual.detach() - combine(decoder, *picks[1])).square().sum()
    (loss / len(x)).backward()
    for atoms, values in picks:
        slope = values.grad * (values != 0)
        ((combine(encoder, atoms, slope) * x).sum() + (bias[atoms] * slope).sum()).backward()
    return picks[0][0]


def train(rate, seconds):
    """The lowest held-out error of a run, and its weights."""
    torch.manual_seed(0)
    weights = [torch.nn.Parameter(array) for array in start()]
    decoder = weights[2]
    adam = torch.optim.Adam(weights, lr=rate, fused=True)
    idle = torch.zeros(size, dtype=torch.long)
    began, checks, seen, best = time.thread_time(), 0, 0, (float("inf"), None)
    while checks < CHECKS:
        done = (time.thread_time() - began) / seconds
        adam.param_groups[0]["lr"] = rate * max(0.0, min(1, 0.01 + done / 0.03, (1 - done) / 0.5))
        adam.zero_grad()
        x = rows[torch.randint(len(rows), (BATCH,))]
        used = backward(weights, x, (idle > DEAD_AFTER_ROWS).nonzero()[:, 0])
        idle += BATCH
        idle[used.flatten()] = 0
        seen += BATCH
        with torch.no_grad():
            decoder.grad -= (decoder.grad * decoder).sum(1, keepdim=True) * decoder
            adam.step()
            decoder /= decoder.norm(dim=1, keepdim=True)
        if done * CHECKS >= checks + 1:
            checks = int(done * CHECKS)
            found = error(weights, held_out)
            if found < best[0]:
                best = found, [array.detach().clone() for array in weights]
    dead = (idle > DEAD_AFTER_ROWS).sum().item()
    print(f"rate {rate}: {seen / len(rows):.0f} epochs, {dead} dead atoms, error {best[0]:.4f}", file=sys.stderr)
    return best


def fit(raw, atoms, k, seconds):
    """Trains for so much processor time. Gives E, b, D and c, in the units of the raw rows."""
    global size, nonzeros, held_out, rows
    size, nonzeros = atoms, k
    torch.set_flush_denormal(True)
    raw = torch.from_numpy(raw)
    mean = raw.mean(0)
    scale = (raw - mean).square().sum(1).mean().sqrt()
    count = min(1000, len(raw) // 20)
    held_out, rows = ((raw - mean) / scale).split([count, len(raw) - count])

    trials = {rate: train(rate, TRIAL_SHARE * seconds) for rate in RATES}
    chosen = min(RATES, key=lambda rate: trials[rate][0])
    long = train(chosen, (1 - len(RATES) * TRIAL_SHARE) * seconds)
    encoder, bias, decoder, offset = min(long, trials[chosen], key=lambda run: run[0])[1]  # A long run may overfit.
    torch.set_flush_denormal(False)  # The JVM shares this thread.
    return [part.numpy() for part in (encoder, scale * bias - encoder @ mean, decoder, scale * offset + mean)]

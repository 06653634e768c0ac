"""Time Sparsefold and its peers on one core. The exit status is 1 if their answers disagree."""

import argparse
import os
import warnings

import jpype
import jpype.imports

jpype.startJVM(
    "--add-modules=jdk.incubator.vector", "-XX:ObjectAlignmentInBytes=64", "-Xshare:off", "-XX:+UseSerialGC",
    classpath=os.environ["CLASSPATH"].split(os.pathsep), convertStrings=True, interrupt=False)
jpype.imports.registerDomain("sparsefold", alias="io.sparsefold")

import coding
import common
import embeddings
import recovery
import tables

SECTIONS = {
    "solvers": coding.solvers,
    "encoder": coding.encoder,
    "guard": coding.guard,
    "glove": lambda: embeddings.compare("glove", held_out=5000, nonzeros=16),
    "wordnet": lambda: embeddings.compare("wordnet", held_out=2000, nonzeros=32),
    "recovery": recovery.recovery,
    "missing": tables.missing,
    "scores": tables.scores,
}

parser = argparse.ArgumentParser("benchmarks/run", description=__doc__)
parser.add_argument("sections", nargs="+", choices=SECTIONS)
parser.add_argument("--data", default=os.environ["SPARSEFOLD_SHARED"] + "/data", help="the folder of the data sets")
parser.add_argument("--small", action="store_true", help="tiny sizes, only to check that the sections work")
parser.parse_args(namespace=common.options)

warnings.simplefilter("ignore")
for section in common.options.sections:
    SECTIONS[section]()
raise SystemExit(1 if common.failures else 0)

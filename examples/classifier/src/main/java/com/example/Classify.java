package com.example;

import io.sparsefold.encoder.FoldLayer;
import io.sparsefold.encoder.PreprocessingLayer;
import io.sparsefold.models.Model;
import java.io.File;
import java.nio.file.Path;
import org.datavec.api.records.reader.RecordReader;
import org.datavec.api.records.reader.impl.csv.CSVRecordReader;
import org.datavec.api.split.FileSplit;
import org.deeplearning4j.datasets.datavec.RecordReaderDataSetIterator;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.evaluation.classification.Evaluation;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.dataset.api.iterator.DataSetIterator;
import org.nd4j.linalg.learning.config.Adam;

/** Trains an encoder with a classifier on top, from a DataVec iterator. */
public final class Classify {
  private Classify() {}

  /** Takes a model, a CSV file whose last column is the class from 0, and the number of classes. */
  public static void main(String[] args) throws Exception {
    Model model = Model.load(Path.of(args[0]));
    int classes = Integer.parseInt(args[2]);
    RecordReader reader = new CSVRecordReader();
    reader.initialize(new FileSplit(new File(args[1])));
    DataSetIterator rows = new RecordReaderDataSetIterator(reader, 32, model.inputWidth(), classes);

    MultiLayerNetwork network =
        new MultiLayerNetwork(
            new NeuralNetConfiguration.Builder()
                .seed(1)
                .updater(new Adam(0.01))
                .list()
                .layer(new PreprocessingLayer(model))
                .layer(new FoldLayer.Builder().model(model).sparsityPenalty(0.01).build())
                .layer(
                    new OutputLayer.Builder().nOut(classes).activation(Activation.SOFTMAX).build())
                .setInputType(InputType.feedForward(model.inputWidth()))
                .build());
    network.init();
    network.fit(rows, 10);

    Evaluation result = network.evaluate(rows);
    System.out.println("training accuracy " + result.accuracy());
  }
}

// biome-ignore-all lint: an ES5 script, because every engine runs this very text.

// The stream that all engines must turn into the same bytes. It mixes tokens with sparse examples
// that have numeric columns, ids above 2^31, repeated ids and zeros. Its own arithmetic is exact.

var WORDS = ["win", "prize", "caf\u00e9", "\u043f\u0440\u0438\u0437", "\u4e2d\ud83c\udf89"];

/** Example `index`, as `{ ids, values, label }` or `{ tokens, label }`. */
function conformanceExample(index) {
  var state = index % 46337;
  var draws = 0;
  function below(limit) {
    state = (state * state + index + 7919 * ++draws) % 46337;
    return state % limit;
  }
  var label = (below(6) + below(4)) % 2 === 0;
  var lean = label === (below(10) !== 0) ? 1 : 0;
  // A kernel takes only the longer examples, so some are long enough for one at 8 KiB.
  var count = index % 16 === 9 ? 48 : 2 + below(5);
  var i;
  if (index % 3 === 2) {
    var tokens = [WORDS[below(3) + 2 * lean]];
    for (i = 0; i < count; i++) tokens.push("w" + below(1 + below(400)));
    return { tokens: tokens, label: label };
  }
  var ids = [4294967295, 7, 2147483648 + lean];
  var values = [1700000000 + 977 * index, (below(200) - 150 + 80 * lean) / 7, 1];
  for (i = 0; i < count; i++) {
    ids.push(below(1 + below(500)) * 8589869);
    values.push(below(2) ? 1 : (below(9) - 3) / 4);
  }
  return { ids: ids, values: values, label: label };
}

/** A dense vector with a constant, zeros and gaps. */
function conformanceRow(index, label) {
  var pressure = index % 5 === 0 ? null : 1000 + (index % 13) + (label ? 8 : 0);
  return [77, (index >> 3) % 3, pressure, label === (index % 7 !== 0) ? 0 : 1];
}

/** Learns one example, and returns what the model said of it. `task` is as in `conformance`. */
function learnOne(model, input, label, index, task) {
  var said;
  if (task === "regression") {
    said = model.predict(input);
    model.learn(input, (label ? 1000 : 400) + (index % 11) / 8, 1 + (index % 2));
  } else if (task === "classes") {
    // The fourth class appears late.
    var kind = index % 7 === 0 ? true : index > 50 && index % 5 === 0 ? "late" : label ? "spam" : 7;
    model.learn(input, kind);
    said = model.probability(input, kind) + (model.predict(input) === kind ? 1 : 0);
  } else {
    said = model.probability(input);
    model.learn(input, label);
  }
  return said;
}

/** Learns examples `from` up to `to`. Returns the sum of what the model said of them. */
function learnConformance(kilolearn, model, from, to, task) {
  var sum = 0;
  for (var index = from; index < to; index++) {
    var example = conformanceExample(index);
    var input = example.tokens || kilolearn.sparse(example.ids, example.values);
    if (index % 8 === 4) input = conformanceRow(index, example.label);
    sum += learnOne(model, input, example.label, index, task);
  }
  return sum;
}

function toHex(bytes) {
  var hex = "";
  for (var i = 0; i < bytes.length; i++) hex += (256 + bytes[i]).toString(16).slice(1);
  return hex;
}

/** The bits of a number, since engines print the same one differently. */
function bitsOf(number) {
  return toHex(new Uint8Array(new Float64Array([number]).buffer));
}

/**
 * Learns `count` examples with a save and a load midway. The result is plain JSON. `task` is
 * "regression", "classes" for a model with room for four, or left out for two classes.
 */
function conformance(kilolearn, options, count, task) {
  var model = task === "regression" ? kilolearn.regressor(options) : kilolearn.classifier(options);
  var sum = learnConformance(kilolearn, model, 0, count >> 1, task);
  model = kilolearn.load(model.save());
  sum += learnConformance(kilolearn, model, count >> 1, count, task);
  var top = model.top(8).map(function (feature) {
    return bitsOf(feature.id) + bitsOf(feature.weight) + feature.label;
  });
  return { snapshot: toHex(model.save()), probabilities: bitsOf(sum), top: top };
}

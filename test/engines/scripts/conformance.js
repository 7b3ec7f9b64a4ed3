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

/** Learns examples `from` up to `to`. Returns the sum of the probabilities given just before. */
function learnConformance(kilolearn, model, from, to) {
  var sum = 0;
  for (var index = from; index < to; index++) {
    var example = conformanceExample(index);
    var input = example.tokens || kilolearn.sparse(example.ids, example.values);
    sum += model.probability(input);
    model.learn(input, example.label);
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

/** Learns `count` examples with a save and a load midway. The result is plain JSON. */
function conformance(kilolearn, options, count) {
  var model = kilolearn.classifier(options);
  var sum = learnConformance(kilolearn, model, 0, count >> 1);
  model = kilolearn.load(model.save());
  sum += learnConformance(kilolearn, model, count >> 1, count);
  var top = model.top(8).map(function (feature) {
    return bitsOf(feature.id) + bitsOf(feature.weight);
  });
  return { snapshot: toHex(model.save()), probabilities: bitsOf(sum), top: top };
}

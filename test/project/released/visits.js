/** Row `i` of the table that the models of records.json learned: numbers, zeros, gaps and categories. */
export function visit(i) {
  const x = {
    age: i % 11 === 0 ? null : 20 + ((i * 37) % 50),
    basket: (i * 13) % 5 < 3 ? 0 : 40 + ((i * 29) % 200),
    returns: (i * 7) % 3,
    member: (i >> 1) % 2,
    zip: 1000 + (i % 7),
  };
  const spent = (x.age ?? 45) + x.basket / 4 - 10 * x.returns + 15 * x.member + 3 * (i % 7);
  return { x, spent, bought: spent > 65 };
}

// The SQL that the chains of app/analytics.ts are held against. Where a question can be put in several good ways, all
// of them are tried, and the fastest on each engine is the peer.
const STATUSES = ["delivered", "shipped", "cancelled", "returned"];

const SPELLINGS = {
  sqlite: {
    year: (date) => `CAST(substr(${date}, 1, 4) AS INTEGER)`,
    month: (date) => `substr(${date}, 1, 8) || '01'`,
    real: "REAL",
  },
  postgres: {
    year: (date) => `date_part('year', ${date})::int`,
    month: (date) => `date_trunc('month', ${date}::timestamp)::date`,
    real: "float8",
  },
  duckdb: { year: (date) => `year(${date})`, month: (date) => `date_trunc('month', ${date})::date`, real: "DOUBLE" },
};

/** The finest groups are summed again, or where the engine has `form`, it does all the work. */
function totals(engine, form, subtotals) {
  const order = "ORDER BY status NULLS LAST, quantity NULLS LAST";
  const summary = "SELECT status, quantity, count(*) AS n, sum(total_cents) AS revenue FROM orders";
  const sums = "CAST(sum(n) AS BIGINT), CAST(sum(revenue) AS BIGINT) FROM finest";
  const arms = [
    "SELECT * FROM finest",
    ...subtotals.map((keys) => `SELECT ${keys}, ${sums} GROUP BY ${keys.replace(/, NULL|NULL, /, "")}`),
    `SELECT NULL, NULL, ${sums}`,
  ];
  const byHand = `WITH finest AS MATERIALIZED (${summary} GROUP BY 1, 2) ${arms.join(" UNION ALL ")} ${order}`;
  return engine === "sqlite" ? [byHand] : [byHand, `${summary} GROUP BY ${form} (status, quantity) ${order}`];
}

export function expertSql(engine) {
  const { year, month, real } = SPELLINGS[engine];
  const recent = "FROM orders WHERE ordered_on >= '2024-12-28'";
  const largeReturns = "FROM orders WHERE status = 'returned' AND total_cents > 50000";
  const countByQuantity = (rows) => `SELECT quantity, count(*) AS n FROM ${rows} GROUP BY quantity ORDER BY quantity`;
  return {
    statusSummary: [
      `SELECT status, count(*) AS n, sum(total_cents) AS revenue, avg(quantity) AS basket, avg(discount) AS discount
       FROM orders GROUP BY status ORDER BY status`,
    ],
    rollup: totals(engine, "ROLLUP", ["status, NULL"]),
    cube: totals(engine, "CUBE", ["status, NULL", "NULL, quantity"]),
    fourWayJoin: [
      `SELECT r.region, p.category, sum(o.quantity * p.price_cents) AS listed
       FROM orders o JOIN customers c ON c.id = o.customer_id JOIN regions r ON r.id = c.region_id
         JOIN products p ON p.id = o.product_id
       WHERE o.status = 'delivered' AND o.ordered_on >= '2024-01-01' GROUP BY 1, 2 ORDER BY 1, 2`,
    ],
    topCustomers: [
      `SELECT c.name, t.spent
       FROM (SELECT customer_id, sum(total_cents) AS spent FROM orders GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 20) t
         JOIN customers c ON c.id = t.customer_id
       ORDER BY t.spent DESC, t.customer_id`,
    ],
    topPerCategory: [
      `SELECT category, title, revenue FROM (
         SELECT p.category, p.title, t.revenue, rank() OVER (PARTITION BY p.category ORDER BY t.revenue DESC) AS place
         FROM (SELECT product_id, sum(total_cents) AS revenue FROM orders GROUP BY 1) t
           JOIN products p ON p.id = t.product_id) ranked
       WHERE place <= 3 ORDER BY category, revenue DESC`,
    ],
    latestPerCustomer: [
      countByQuantity(`(
        SELECT quantity, row_number() OVER (PARTITION BY customer_id ORDER BY ordered_on DESC, id DESC) AS place
        FROM orders WHERE status = 'returned') ranked WHERE place = 1`),
      engine !== "sqlite" &&
        countByQuantity(`(
          SELECT DISTINCT ON (customer_id) quantity FROM orders WHERE status = 'returned'
          ORDER BY customer_id, ordered_on DESC, id DESC) latest`),
    ].filter(Boolean),
    movingAverage: [
      `SELECT ordered_on, sum(total_cents) AS revenue,
         avg(sum(total_cents)) OVER (ORDER BY ordered_on ROWS 6 PRECEDING) AS weekly
       FROM orders GROUP BY ordered_on ORDER BY ordered_on`,
    ],
    monthlyGrowth: [
      `SELECT month, revenue, CAST(revenue AS ${real}) / lag(revenue) OVER w - 1 AS growth,
         sum(revenue) OVER w AS "toDate"
       FROM (SELECT ${month("ordered_on")} AS month, sum(total_cents) AS revenue FROM orders GROUP BY 1) months
       WINDOW w AS (ORDER BY month) ORDER BY month`,
    ],
    cohortRetention: [
      `SELECT ${year("c.joined_on")} AS cohort, ${year("o.ordered_on")} AS active,
         count(DISTINCT o.customer_id) AS buyers
       FROM orders o JOIN customers c ON c.id = o.customer_id GROUP BY 1, 2 ORDER BY 1, 2`,
    ],
    pivot: [
      (status) => `coalesce(sum(total_cents) FILTER (WHERE status = '${status}'), 0) AS ${status}`,
      (status) => `sum(CASE WHEN status = '${status}' THEN total_cents ELSE 0 END) AS ${status}`,
    ].map((cell) => `SELECT product_id, ${STATUSES.map(cell)} FROM orders GROUP BY product_id ORDER BY product_id`),
    antiJoin: [
      `SELECT id, title FROM products WHERE id NOT IN (SELECT product_id ${recent}) ORDER BY id`,
      // With no index on the key, SQLite would scan the orders once for each product.
      engine !== "sqlite" &&
        `SELECT id, title FROM products p WHERE NOT EXISTS (SELECT 1 ${recent} AND product_id = p.id) ORDER BY id`,
      engine === "duckdb" &&
        `SELECT id, title FROM products ANTI JOIN (SELECT product_id ${recent}) ON product_id = id ORDER BY id`,
    ].filter(Boolean),
    semiJoin: [
      `WHERE id IN (SELECT customer_id ${largeReturns})`,
      `WHERE EXISTS (SELECT 1 ${largeReturns} AND customer_id = c.id)`,
      engine === "duckdb" && `SEMI JOIN (SELECT customer_id ${largeReturns}) ON customer_id = id`,
    ]
      .filter(Boolean)
      .map((test) => `SELECT region_id, count(*) AS n FROM customers c ${test} GROUP BY 1 ORDER BY 1`),
    aboveOwnAverage: [
      `SELECT status, count(*) AS n FROM (
         SELECT status, total_cents, avg(total_cents) OVER (PARTITION BY customer_id) AS usual
         FROM orders WHERE ordered_on >= '2024-07-01') recent
       WHERE total_cents > 2 * usual GROUP BY status ORDER BY status`,
    ],
  };
}

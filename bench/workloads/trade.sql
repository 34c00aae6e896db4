-- The chains of bench/app/trade.ts, in the shapes of TPC-H's specification: joins by commas, and correlated subqueries.
-- YEAR(x) is spelled for each engine.

-- q1
SELECT outcome, state, SUM(quantity) AS units, SUM(price) AS listed, SUM(price * (1 - discount)) AS discounted,
  SUM(price * (1 - discount) * (1 + tax)) AS charged, AVG(quantity) AS mean_units, AVG(price) AS mean_price,
  AVG(discount) AS mean_discount, COUNT(*) AS n
FROM items WHERE shipped <= '1998-09-02' GROUP BY outcome, state ORDER BY outcome, state

-- q2
SELECT credit, supplier, nation, p.part_id FROM parts p, suppliers s, offers o, nations n, regions r
WHERE p.part_id = o.part_id AND s.supplier_id = o.supplier_id AND s.nation_id = n.nation_id
  AND n.region_id = r.region_id AND size = 15 AND kind LIKE '%BRASS' AND region = 'EUROPE'
  AND cost = (
    SELECT MIN(cost) FROM offers o, suppliers s, nations n, regions r
    WHERE p.part_id = o.part_id AND s.supplier_id = o.supplier_id AND s.nation_id = n.nation_id
      AND n.region_id = r.region_id AND region = 'EUROPE')
ORDER BY credit DESC, nation, supplier, p.part_id LIMIT 100

-- q3
SELECT i.sale_id, placed, SUM(price * (1 - discount)) AS revenue FROM buyers b, sales s, items i
WHERE segment = 'BUILDING' AND b.buyer_id = s.buyer_id AND i.sale_id = s.sale_id
  AND placed < '1995-03-15' AND shipped > '1995-03-15'
GROUP BY i.sale_id, placed ORDER BY revenue DESC, placed LIMIT 10

-- q4
SELECT urgency, COUNT(*) FROM sales s
WHERE placed >= '1993-07-01' AND placed < '1993-10-01'
  AND EXISTS (SELECT * FROM items i WHERE i.sale_id = s.sale_id AND promised < received)
GROUP BY urgency ORDER BY urgency

-- q5
SELECT nation, SUM(price * (1 - discount)) AS revenue FROM buyers b, sales s, items i, suppliers u, nations n, regions r
WHERE b.buyer_id = s.buyer_id AND i.sale_id = s.sale_id AND i.supplier_id = u.supplier_id AND b.nation_id = u.nation_id
  AND u.nation_id = n.nation_id AND n.region_id = r.region_id AND region = 'ASIA'
  AND placed >= '1994-01-01' AND placed < '1995-01-01'
GROUP BY nation ORDER BY revenue DESC

-- q6
SELECT SUM(price * discount) FROM items
WHERE shipped >= '1994-01-01' AND shipped < '1995-01-01' AND discount BETWEEN 0.05 AND 0.07 AND quantity < 24

-- q7
SELECT n1.nation AS seller, n2.nation AS market, YEAR(shipped), SUM(price * (1 - discount))
FROM suppliers u, items i, sales s, buyers b, nations n1, nations n2
WHERE u.supplier_id = i.supplier_id AND s.sale_id = i.sale_id AND b.buyer_id = s.buyer_id
  AND u.nation_id = n1.nation_id AND b.nation_id = n2.nation_id AND shipped BETWEEN '1995-01-01' AND '1996-12-31'
  AND ((n1.nation = 'FRANCE' AND n2.nation = 'GERMANY') OR (n1.nation = 'GERMANY' AND n2.nation = 'FRANCE'))
GROUP BY 1, 2, 3 ORDER BY 1, 2, 3

-- q8
SELECT YEAR(placed),
  SUM(CASE WHEN n2.nation = 'BRAZIL' THEN price * (1 - discount) ELSE 0 END) / SUM(price * (1 - discount))
FROM parts p, suppliers u, items i, sales s, buyers b, nations n1, nations n2, regions r
WHERE p.part_id = i.part_id AND u.supplier_id = i.supplier_id AND i.sale_id = s.sale_id AND s.buyer_id = b.buyer_id
  AND b.nation_id = n1.nation_id AND n1.region_id = r.region_id AND region = 'AMERICA' AND u.nation_id = n2.nation_id
  AND placed BETWEEN '1995-01-01' AND '1996-12-31' AND kind = 'ECONOMY ANODIZED STEEL'
GROUP BY 1 ORDER BY 1

-- q9
SELECT nation, YEAR(placed), SUM(price * (1 - discount) - cost * quantity)
FROM parts p, suppliers u, items i, offers o, sales s, nations n
WHERE u.supplier_id = i.supplier_id AND o.supplier_id = i.supplier_id AND o.part_id = i.part_id
  AND p.part_id = i.part_id AND s.sale_id = i.sale_id AND u.nation_id = n.nation_id AND title LIKE '%green%'
GROUP BY 1, 2 ORDER BY 1, 2 DESC

-- q10
SELECT b.buyer_id, buyer, balance, nation, phone, SUM(price * (1 - discount)) AS lost
FROM buyers b, sales s, items i, nations n
WHERE b.buyer_id = s.buyer_id AND i.sale_id = s.sale_id AND placed >= '1993-10-01' AND placed < '1994-01-01'
  AND outcome = 'R' AND b.nation_id = n.nation_id
GROUP BY 1, 2, 3, 4, 5 ORDER BY lost DESC LIMIT 20

-- q11
SELECT part_id, SUM(cost * stock) AS worth FROM offers o, suppliers u, nations n
WHERE o.supplier_id = u.supplier_id AND u.nation_id = n.nation_id AND nation = 'GERMANY'
GROUP BY part_id HAVING SUM(cost * stock) > (
  SELECT SUM(cost * stock) * 0.001 FROM offers o, suppliers u, nations n
  WHERE o.supplier_id = u.supplier_id AND u.nation_id = n.nation_id AND nation = 'GERMANY')
ORDER BY worth DESC

-- q12
SELECT carrier, SUM(CASE WHEN urgency = '1-URGENT' OR urgency = '2-HIGH' THEN 1 ELSE 0 END) AS pressing,
  SUM(CASE WHEN urgency <> '1-URGENT' AND urgency <> '2-HIGH' THEN 1 ELSE 0 END) AS others
FROM sales s, items i
WHERE s.sale_id = i.sale_id AND carrier IN ('MAIL', 'SHIP') AND promised < received AND shipped < promised
  AND received >= '1994-01-01' AND received < '1995-01-01'
GROUP BY carrier ORDER BY carrier

-- q13
SELECT bought, COUNT(*) AS people FROM (
  SELECT COUNT(sale_id) AS bought
  FROM buyers b LEFT JOIN sales s ON b.buyer_id = s.buyer_id AND note NOT LIKE '%special%requests%'
  GROUP BY b.buyer_id) each_buyer
GROUP BY bought ORDER BY people DESC, bought DESC

-- q14
SELECT SUM(CASE WHEN kind LIKE 'PROMO%' THEN price * (1 - discount) ELSE 0 END) / SUM(price * (1 - discount))
FROM items i, parts p WHERE i.part_id = p.part_id AND shipped >= '1995-09-01' AND shipped < '1995-10-01'

-- q15
WITH takings AS (
  SELECT supplier_id, SUM(price * (1 - discount)) AS revenue FROM items
  WHERE shipped >= '1996-01-01' AND shipped < '1996-04-01' GROUP BY supplier_id)
SELECT u.supplier_id, supplier, revenue FROM suppliers u, takings t
WHERE u.supplier_id = t.supplier_id AND revenue = (SELECT MAX(revenue) FROM takings) ORDER BY 1

-- q16
SELECT brand, kind, size, COUNT(DISTINCT supplier_id) AS sources FROM offers o, parts p
WHERE p.part_id = o.part_id AND brand <> 'Brand#45' AND kind NOT LIKE 'MEDIUM POLISHED%'
  AND size IN (3, 9, 14, 19, 23, 36, 45, 49)
  AND supplier_id NOT IN (SELECT supplier_id FROM suppliers WHERE reputation LIKE '%Customer%Complaints%')
GROUP BY brand, kind, size ORDER BY sources DESC, brand, kind, size

-- q17
SELECT SUM(price) / 7.0 FROM items i, parts p
WHERE p.part_id = i.part_id AND brand = 'Brand#23' AND packing = 'MED BOX'
  AND quantity < (SELECT AVG(quantity) / 5 FROM items WHERE part_id = p.part_id)

-- q18
SELECT buyer, s.sale_id, placed, total, SUM(quantity) FROM buyers b, sales s, items i
WHERE s.sale_id IN (SELECT sale_id FROM items GROUP BY sale_id HAVING SUM(quantity) > 300)
  AND b.buyer_id = s.buyer_id AND s.sale_id = i.sale_id
GROUP BY 1, 2, 3, 4 ORDER BY total DESC, placed LIMIT 100

-- q19
SELECT SUM(price * (1 - discount)) FROM items i, parts p
WHERE (p.part_id = i.part_id AND brand = 'Brand#12' AND packing IN ('SM CASE', 'SM BOX', 'SM PACK', 'SM PKG')
    AND quantity BETWEEN 1 AND 11 AND size BETWEEN 1 AND 5
    AND carrier IN ('AIR', 'AIR REG') AND handling = 'DELIVER IN PERSON')
  OR (p.part_id = i.part_id AND brand = 'Brand#23' AND packing IN ('MED BAG', 'MED BOX', 'MED PKG', 'MED PACK')
    AND quantity BETWEEN 10 AND 20 AND size BETWEEN 1 AND 10
    AND carrier IN ('AIR', 'AIR REG') AND handling = 'DELIVER IN PERSON')
  OR (p.part_id = i.part_id AND brand = 'Brand#34' AND packing IN ('LG CASE', 'LG BOX', 'LG PACK', 'LG PKG')
    AND quantity BETWEEN 20 AND 30 AND size BETWEEN 1 AND 15
    AND carrier IN ('AIR', 'AIR REG') AND handling = 'DELIVER IN PERSON')

-- q20
SELECT supplier FROM suppliers u, nations n
WHERE u.nation_id = n.nation_id AND nation = 'CANADA' AND supplier_id IN (
  SELECT supplier_id FROM offers o
  WHERE part_id IN (SELECT part_id FROM parts WHERE title LIKE 'forest%') AND stock > (
    SELECT 0.5 * SUM(quantity) FROM items i
    WHERE i.part_id = o.part_id AND i.supplier_id = o.supplier_id AND shipped >= '1994-01-01' AND shipped < '1995-01-01'))
ORDER BY supplier

-- q21
SELECT supplier, COUNT(*) AS n FROM suppliers u, items i1, sales s, nations t
WHERE u.supplier_id = i1.supplier_id AND s.sale_id = i1.sale_id AND status = 'F' AND i1.received > i1.promised
  AND EXISTS (SELECT * FROM items i2 WHERE i2.sale_id = i1.sale_id AND i2.supplier_id <> i1.supplier_id)
  AND NOT EXISTS (
    SELECT * FROM items i3 WHERE i3.sale_id = i1.sale_id AND i3.supplier_id <> i1.supplier_id AND i3.received > i3.promised)
  AND u.nation_id = t.nation_id AND nation = 'SAUDI ARABIA'
GROUP BY supplier ORDER BY n DESC, supplier LIMIT 100

-- q22
SELECT SUBSTR(phone, 1, 2), COUNT(*), SUM(balance) FROM buyers b
WHERE SUBSTR(phone, 1, 2) IN ('13', '17', '18', '23', '29', '30', '31')
  AND balance > (
    SELECT AVG(balance) FROM buyers WHERE balance > 0 AND SUBSTR(phone, 1, 2) IN ('13', '17', '18', '23', '29', '30', '31'))
  AND NOT EXISTS (SELECT * FROM sales s WHERE s.buyer_id = b.buyer_id)
GROUP BY 1 ORDER BY 1

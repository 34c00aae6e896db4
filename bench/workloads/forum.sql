-- The chains of bench/app/forum.ts as an expert would write them. After a name come the engines that the SQL is for, and
-- the values that the chain and the SQL are both called with. On SQLite a timestamp may have any offset, so an index
-- gets a range that is a day wider, and the exact test follows.

-- signIn sqlite postgres ["member4242@example.org"]
SELECT id, nick FROM members WHERE lower(mail) = $1

-- search sqlite ["kodure"]
SELECT id, nick FROM members WHERE instr(about, $1) > 0 ORDER BY id

-- search postgres ["kodure"]
SELECT id, nick FROM members WHERE about LIKE '%' || $1 || '%' ORDER BY id

-- searchAnyCase postgres ["kodure"]
SELECT id, nick FROM members WHERE about ILIKE '%' || $1 || '%' ORDER BY id

-- complete sqlite ["Badi"]
SELECT id, nick FROM members WHERE unlikely(nick >= $1) AND unlikely(nick < $1 || char(1114111)) ORDER BY id

-- complete postgres ["Badi"]
SELECT id, nick FROM members WHERE nick LIKE $1 || '%' ORDER BY id

-- recentlyActive sqlite
SELECT id, nick, active_at FROM members ORDER BY active_at DESC, id LIMIT 20

-- recentlyActive postgres
(SELECT id, nick, active_at FROM members WHERE active_at IS NOT NULL ORDER BY active_at DESC, id LIMIT 20)
UNION ALL (SELECT id, nick, active_at FROM members WHERE active_at IS NULL ORDER BY id LIMIT 20)
ORDER BY active_at DESC NULLS LAST, id LIMIT 20

-- olderMessages sqlite ["2021-06-01T08:00:00.000Z", 1000]
SELECT id, topic, sent_at FROM messages
WHERE sent_at < date($1, '+2 days') AND (julianday(sent_at), id) < (julianday($1), $2)
ORDER BY sent_at DESC, id DESC LIMIT 20

-- olderMessages postgres ["2021-06-01T08:00:00.000Z", 1000]
SELECT id, topic, sent_at FROM messages WHERE (sent_at, id) < ($1, $2) ORDER BY sent_at DESC, id DESC LIMIT 20

-- lessPopular sqlite postgres [40, 9000]
SELECT id, topic FROM messages WHERE (votes, id) < ($1, $2) ORDER BY votes DESC, id DESC LIMIT 20

-- pageWithCounts sqlite postgres [3000]
SELECT id, nick, (SELECT COUNT(*) FROM messages WHERE author = members.id) FROM members WHERE id > $1 ORDER BY id LIMIT 20

-- pageWithNewest sqlite [3000]
SELECT page.id, nick, sent_at, topic FROM (SELECT id, nick FROM members WHERE id > $1 ORDER BY id LIMIT 20) page
JOIN messages ON messages.id IN (SELECT id FROM messages WHERE author = page.id ORDER BY sent_at DESC LIMIT 3)
ORDER BY page.id, sent_at DESC

-- pageWithNewest postgres [3000]
SELECT id, nick, sent_at, topic FROM (SELECT id, nick FROM members WHERE id > $1 ORDER BY id LIMIT 20) page
CROSS JOIN LATERAL (SELECT sent_at, topic FROM messages WHERE author = page.id ORDER BY sent_at DESC LIMIT 3) newest
ORDER BY id, sent_at DESC

-- ofMonth sqlite [2021, 3]
SELECT COUNT(*) FROM messages
WHERE sent_at >= date(printf('%04d-%02d-01', $1, $2), '-1 day')
  AND sent_at < date(printf('%04d-%02d-01', $1, $2), '+1 month', '+1 day')
  AND strftime('%Y-%m', sent_at) = printf('%04d-%02d', $1, $2)

-- ofMonth postgres [2021, 3]
SELECT COUNT(*) FROM messages
WHERE sent_at >= make_date($1, $2, 1)::timestamp AT TIME ZONE 'UTC'
  AND sent_at < (make_date($1, $2, 1) + interval '1 month') AT TIME ZONE 'UTC'

-- ofDay sqlite ["2021-03-14"]
SELECT id, topic FROM messages
WHERE sent_at >= date($1, '-1 day') AND sent_at < date($1, '+2 days') AND date(sent_at) = $1 ORDER BY sent_at

-- ofDay postgres ["2021-03-14"]
SELECT id, topic FROM messages
WHERE sent_at >= $1::date::timestamp AT TIME ZONE 'UTC' AND sent_at < ($1::date + 1)::timestamp AT TIME ZONE 'UTC'
ORDER BY sent_at

-- allWithCounts sqlite postgres [0]
SELECT MAX(n) AS most, COUNT(*) AS writers FROM members
JOIN (SELECT author, COUNT(*) AS n FROM messages GROUP BY author) written ON id = author WHERE id > $1

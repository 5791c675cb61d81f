package otp

import "slices"

// The words that give evidence, in small letters. A list starts with English, goes on with the other languages
// of Europe, and ends with those of Asia.

// The parts of a label.
var (
	codeNouns = list(`*code, pin, otp, totp, password, token, number, digits, key, tan, *passwort, *kennwort,
		código, codigo, clave, senha, contraseña, codice, mot de passe, *kod, *kode, *koden, kodu*, kodem, *koodi*,
		kód, cod, codul, код, кода, пароль, κωδικός, mã, رمز, קוד, รหัส, 碼, 码, 密碼, 密码, コード, 番号, パスワード, 코드, 번호`)
	oneTimeNouns = list(`otp, totp`)
	// A broad noun names a code only after one of oneTimeKinds or broadKinds.
	broadNouns = list(`password, token, number, digits, key, passwort, kennwort, clave, senha, contraseña,
		mot de passe, пароль, 密碼, 密码, 番号, パスワード, 번호`)
	broadKinds = list(`digit, following, these, 確認, 확인`)

	oneTimeKinds = list(`verif*, validation, authentication, auth, one-time, one time, onetime,
		single-use, single use, login, log-in, log in, logon, sign-in, sign in, signin, sign-up, signup,
		2fa, mfa, two-factor, 2-factor, two-step, 2-step, reset, activation, guard, challenge,
		einmal*, anmelde*, authentifizierung*, aktivierung*, vérif*, connexion, authentification, usage unique,
		à usage unique, un solo uso, uso único, inicio de sesión, autentica*, validação, validación, monouso,
		inlog*, eenmalig*, engangs*, engångs*, vahvistus*, weryfik*, jednorazow*, logowania, ověřovací, doğrulama,
		подтверждения, проверочный, одноразовый, для входа, підтвердження, επαλήθευσης, xác minh, xác thực, التحقق,
		האימות, ยืนยัน, 驗證, 验证, 認證, 认证, 校验, 動態, 动态, 一次性, 登入, 登录, 認証, 検証, ワンタイム, ログイン, 인증, 일회용`)
	// Other things than one-time codes have these names too, such as a booking or a meeting.
	sharedKinds = list(`confirm*, security, access, pass, recovery, temporary, registration, authorization,
		authorisation, bestätigung*, sicherheit*, zugang*, sécurité, accès, seguridad, segurança, acceso, acesso,
		conferma, sicurezza, accesso, bevestiging*, beveiliging*, bekreftelse*, bekræftelse*, säkerhets*, onay,
		безопасности, xác nhận, 確認, 确认, 安全, セキュリティ, パス, 확인, 보안`)
	otherKinds = list(`promo*, discount, coupon, voucher, gift, card, offer, referral, invite, invitation, redemption,
		postal, post, zip, area, country, dialing, dialling, error, status, exit, response, fault, result, source, qr,
		bar, product, item, article, order, booking, reservation, flight, tracking, ticket, customer, client, member,
		employee, bank, branch, sort, swift, tax, reference, course, project, door, gate, locker, room, entry, pickup,
		pick-up, collection, delivery, meeting, conference, participant, wifi, wi-fi, sim, license, licence, backup,
		gutschein*, rabatt*, aktions*, fehler*, buchungs*, abhol*, réduction, erreur, réservation, descuento, cupón,
		reserva, desconto, erro, rastreio, rastreamento, sconto, errore, fiscale, cliente, prenotazione, korting*,
		pocztowy, rabatowy, indirim, posta, промо, ошибки, заказа,
		優惠, 优惠, 折扣, 兌換, 兑换, 邀請, 邀请, 推薦, 推荐, 取件, 取貨, 取货, 邮政编, 錯誤代, 错误代, 錯誤, 错误, 號, 号, 條, 条,
		クーポン, エラー, 招待, 商品, 予約, 쿠폰, 할인, 오류`)
	outdated = list(`old, previous, earlier, expired, last, wrong, incorrect, invalid,
		alte*, ancien, 舊, 旧`)
	ofWords     = list(`de, di, d', da, do, van`)
	determiners = list(`your, the, this, that, our, a, following, new, unique, personal, secret, digit, use, enter,
		with, ihr, ihren, dein, deinen, der, den, diesen, folgenden, *stellige*, votre, ton, le, ce, tu, su, el, este,
		siguiente, seu, o, tuo, il, questo, je, uw, jouw, deze, din, twój, ваш, этот, 您的, 你的, 您的代, 你的代, 以下の, 次の`)
)

// What ties a number to a label, or parts the two.
var (
	copulas = list(`is, reads, below, here, ist, lautet, est, es, é, è, är, er, to jest, je, este, adalah, là, هو, הוא,
		คือ, 是, 為, 为, 如下, は, は、, 는, 은`)
	connectors = append(list(`:, =, -, →`), copulas...)
	// These go on to say which code it is, as in "code for your account".
	describers = slices.Concat(list(`(, for, to, from, on, you, that, für, zur, zum, pour, para, per,
		voor, för, dla, для`), ofWords, oneTimeKinds, sharedKinds)
	isYourWords = list(`is, as your, as the, ist, lautet, est, es, é, è, är, er, to twój, - ваш, - это, - your, adalah,
		là, 是, 為, 为, が, は`)
	instructions = list(`use, enter, type, type in, input, paste, enter this, enter it, gib, geben sie, verwende,
		saisissez, entrez, utilisez, introduce, ingresa, usa, digite, insira, inserisci, введите, 輸入, 输入, 使用, 入力`)
	contactWords = list(`call, calling, dial, ring, text, reply, contact, hotline, helpline, support,
		rufen, anrufen, appelez, llame, llama, ligue, chiama, звоните, 撥, 拨, 致電, 致电, 客服, 電話, 电话, 回覆, 回复, 전화`)
	// A number after one of these is a time or a telephone's, as in "Your code was sent to: 41280".
	leadsElsewhere = list(`to, at, from, by, until, expires, ending, ending in, ending with, ends in, ends with`)
	doubts         = list(`never, not, didn't, don't, haven't, can't, no, trouble, problem*, nicht, kein*, niemals,
		pas, jamais, nunca, não, non, не, 沒, 没, 未, 勿, 不要, ない`)
	clauseStarts = append(list(`and, but, und, et`), ",")
	conjunctions = list(`or, and, oder, und, ou, et, o, 或, または`)
)

// What gives a number another meaning.
var (
	signs = list(`#, №, ©, (c), +, $, €, £, ¥, ₩, ₹, usd, eur, gbp, chf`)
	units = list(`%, $, €, £, usd, eur, euro*, gbp, chf, dollar*, kr, second*, sec, minute*, min, hour*, hrs, days,
		times, points, characters, utc, gmt, sekunden, uhr, 元, 円, 年, 秒, 分, 點, 点, 원, 년`)
	streets = list(`street, st, avenue, ave, road, rd, boulevard, blvd, parkway, pkwy, drive, lane, way, plaza, square,
		highway, broadway, inc, ltd, llc, gmbh`)
	otherNumbers = list(`order, invoice, ticket, case, account, customer, member, reference, ref, id, no, nr, number,
		password, phone, tel, telephone, mobile, fax, call, hotline, ext, extension, card, ending in, ending, total,
		amount, balance, price, year, date, time, suite, room, box, zip, copyright, version, port, e.g,
		*nummer, bestellung, rechnung, telefon, commande, facture, numéro, pedido, número, teléfono, ordine, заказ,
		номер, 號, 号, 號碼, 号码, 訂單, 订单, 金額, 金额, 電話, 电话, 專線, 热线, 번호`)
)

// What a mail is about.
var (
	purposes = list(`verif*, confirm your, confirm it, confirm this, confirm that, to confirm, sign in, sign-in,
		signing in, log in, login, logging in, authenticat*, reset, activate, two-factor, 2fa, signing up, sign up,
		registration, anmeld*, anzumelden, bestätig*, vérif*, connecter, connexion, confirmer, iniciar sesión,
		confirmar, accedere, inloggen, bevestig*, logga in, zalog*, вход*, войти, подтвер*,
		驗證, 验证, 登入, 登录, 註冊, 注册, 認証, ログイン, 인증, 로그인`)
	// A code that lasts for minutes, or that must stay secret, is no promotion and no booking.
	expiry      = list(`minut*, min, mins, минут*, 分鐘, 分钟, 分間, 分以内, 분`)
	secrecy     = list(`not share, never share, don't share, didn't request, not request`)
	otherTopics = list(`%, discount*, coupon*, voucher*, promo*, checkout, sale, off your, free shipping, gift card,
		redeem, refer a, booking, booked, reservation, flight, check-in, boarding, meeting, webinar, dial, locker,
		parcel, door, wifi, wi-fi, sim, exception, crashed, failed with, exited, receipt, paid, refund*,
		rabatt*, gutschein*, buchung*, réduction, réservation, descuento, reserva, desconto, sconto, korting*, скидк*,
		折, 優惠, 优惠, 訂位, 预订, 割引, クーポン, 予約, 할인`)
)

package otp

import "slices"

// The words that give evidence, in small letters. A list starts with English, goes on with the other languages
// of Europe, and ends with those of Asia.

// The parts of a label.
var (
	codeNouns = list(`*code, pin, otp, totp, password, token, number, digits, key, tan, *passwort, *kennwort,
		código, codigo, clave, senha, contraseña, codice, mot de passe, *kod, *kode, *koden, kodu*, kodem, *koodi*,
		kód*, kôd, koda, kodas, kods, *kood, cod, codul, codi, код, кода, кодом, пароль, κωδικ*, mã, رمز, کد, קוד, कोड,
		รหัส, 碼, 码, 代碼, 代码, 密碼, 密码, コード, 番号, パスワード, 코드, 번호`)
	oneTimeNouns = list(`otp, totp`)
	// A broad noun names a code only after one of oneTimeKinds or broadKinds.
	broadNouns = list(`password, token, number, digits, key, passwort, kennwort, clave, senha, contraseña,
		mot de passe, пароль, 密碼, 密码, 番号, パスワード, 번호`)
	broadKinds = list(`digit, following, these, below, 確認, 확인`)
	// Beside loginKinds or resetKinds, these nouns name something that lasts, unless one of onceKinds is there too.
	lastingNouns = list(`password, number, passwort, kennwort, senha, contraseña, mot de passe, пароль,
		密碼, 密码, 番号, パスワード, 번호`)

	onceKinds = list(`one-time, one time, onetime, single-use, single use, einmal*, usage unique, à usage unique,
		un solo uso, uso único, monouso, dinámica, eenmalig*, engangs*, engångs*, jednorazow*, одноразов*,
		動態, 动态, 一次性, ワンタイム, 일회용`)
	loginKinds = list(`login, log-in, log in, logon, sign-in, sign in, signin, anmelde*, anmeldung, connexion,
		inicio de sesión, inici de sessió, inlog*, innlog*, aanmeld*, *kirjautumis*, sisselogimis*, logowania, přihl*,
		prihlas*, prijav*, belépési, bejelentkezési, conectare, giriş, masuk, входа, входу, влизане, σύνδεσ*,
		đăng nhập, تسجيل الدخول, ورود, כניסה, הכניסה, 登入, 登录, ログイン, 로그인`)
	resetKinds = list(`reset, *zurücksetz*, réinitialisation, restablecimiento, redefinição, reimpostazione, *herstel,
		*nulstilling*, *återställning*, сброса, 重設, 重置, 再設定, 재설정, 초기화`)
	oneTimeKinds = slices.Concat(onceKinds, loginKinds, resetKinds, list(`verif*, validation, authentication, auth,
		sign-up, signup, 2fa, mfa, two-factor, 2-factor, two-step, 2-step, activation, guard, magic, challenge,
		authentifizierung*, aktivierung*, vérif*, authentification, autentica*, validação, validación,
		vahvistus*, weryfik*, ověřovací, overovací, ellenőrző, hitelesítő, patvirtinimo, doğrulama,
		подтверждения, проверочный, підтвердження, επαλήθευσ*, xác minh, xác thực, التحقق, تأیید, אימות,
		האימות, सत्यापन, ยืนยัน, 驗證, 验证, 認證, 认证, 校验, 認証, 検証, 인증`))
	// Other things than one-time codes have these names too, such as a booking or a meeting.
	sharedKinds = list(`confirm*, security, access, pass, recovery, temporary, registration, authorization,
		authorisation, temporaire, temporal, temporário, temporaneo, bestätigung*, sicherheit*, zugang*,
		sécurité, accès, seguridad, segurança, acceso, acesso, conferma, sicurezza, accesso,
		bevestiging*, beveiliging*, bekreftelse*, bekræftelse*, säkerhets*, onay,
		безопасности, регистрационный, xác nhận, 確認, 确认, 安全, セキュリティ, パス, 확인, 보안`)
	otherKinds = list(`promo*, discount, coupon, voucher, gift, card, offer, referral, invite, invitation, redemption,
		postal, post, zip, area, country, dialing, dialling, error, status, exit, response, fault, result, source, qr,
		bar, product, item, article, order, booking, reservation, flight, tracking, ticket, customer, client, member,
		employee, bank, branch, sort, swift, tax, reference, course, project, door, gate, locker, room, entry, pickup,
		pick-up, collection, delivery, meeting, conference, participant, wifi, wi-fi, sim, license, licence, backup,
		verified, gutschein*, rabatt*, aktions*, fehler*, buchungs*, abhol*, réduction, erreur, réservation, descuento,
		cupón, reserva, desconto, erro, rastreio, rastreamento, sconto, errore, fiscale, cliente, prenotazione,
		korting*, pocztowy, rabatowy, indirim, posta, промо, ошибки, заказа,
		優惠, 优惠, 折扣, 兌換, 兑换, 邀請, 邀请, 推薦, 推荐, 取件, 取貨, 取货, 邮政编, 錯誤, 错误, 號, 号, 條, 条,
		クーポン, エラー, 招待, 商品, 予約, 쿠폰, 할인, 오류`)
	outdated = list(`old, previous, earlier, expired, last, wrong, incorrect, invalid,
		alte*, ancien, 舊, 旧`)
	ofWords     = list(`de, di, d', da, do, van`)
	forWords    = list(`for, für die, zur, zum, pour la, para, per, voor, för, dla, pro, za, для, за`)
	determiners = slices.Concat(followingWords, list(`your, the, this, that, our, a, new, unique, personal, secret,
		digit, use, enter, with, ihr, ihre, ihren, dein, deine, deinen, der, die, den, diesen, *stellige*, votre, ton,
		le, ce, tu, su, el, este, seu, o, tuo, il, questo, je, uw, jouw, deze, din, twój, ваш, этот, 您的, 你的`))
	followingWords = list(`following, folgende*, suivant, siguiente, següent, seguinte, seguente, volgende, følgende,
		följande, następujący, následující*, nasledujúc*, következő, aşağıdaki, следующ*, наступний, παρακάτω, التالي,
		以下, 下列, 以下の, 次の, 아래, 다음`)
)

// What ties a number to a label, or parts the two.
var (
	copulas = list(`is, reads, below, here, ist, lautet, est, es, é, è, är, er, to jest, je, este, είναι, adalah, là,
		هو, הוא, คือ, 是, 為, 为, 如下, は, は、, 는, 은`)
	connectors = append(list(`:, =, -, →, ...`), copulas...)
	// These copulas are English prepositions too, so they count only after a noun of their own language.
	polishAndFinnishCopulas = list(`to, on`)
	polishAndFinnishNouns   = list(`kod, *koodi*`)
	// These go on to say which code it is, as in "code for your account".
	describers = slices.Concat(list(`(, for, to, from, on, you, that, für, zur, zum, pour, para, per,
		voor, för, dla, для, untuk`), ofWords, oneTimeKinds, sharedKinds)
	isYourWords = list(`is, as your, as the, ist, lautet, est, es, é, è, är, er, to twój, - ваш, - это, - your,
		- that's your, - this is your, adalah, là, 是, 為, 为, が, は`)
	instructions = list(`use, enter, entering, type, typing, type in, input, paste, enter this, enter it,
		gib, geben sie, verwende, saisissez, entrez, utilisez, introduce, ingresa, usa, digite, insira, inserisci,
		введите, 輸入, 输入, 使用, 入力, 입력`)
	contactWords = list(`call, calling, dial, ring, text, reply, contact, hotline, helpline, support,
		rufen, anrufen, appelez, llame, llama, ligue, chiama, звоните, 撥, 拨, 致電, 致电, 客服, 電話, 电话, 回覆, 回复, 전화`)
	sentTo = list(`sent to, went to`)
	// A number after one of these is a time or a telephone's, as in "Your code was sent to: 41280".
	leadsElsewhere = list(`to, at, from, by, until, expires, ending, ending in, ending with, ends in, ends with`)
	doubts         = list(`never, not, didn't, don't, haven't, can't, no, trouble, problem*, nicht, kein*, niemals,
		pas, jamais, nunca, não, non, не, 沒, 没, 未, 勿, 不要, ない`)
	clauseStarts    = append(list(`and, but, und, et`), ",")
	attributeStarts = list(`for, of, on, that, which`)
	conjunctions    = list(`or, and, oder, und, ou, et, o, 或, または`)
)

// What gives a number another meaning.
var (
	signs = list(`#, №, ©, (c), +, $, €, £, ¥, ₩, ₹, usd, eur, gbp, chf, rs, inr, ••, ●●, ☎, 📞`)
	units = list(`%, $, €, £, usd, eur, euro*, gbp, chf, dollar*, kr, second*, sec, minute*, min, hour*, hrs, days,
		times, points, characters, utc, gmt, sekunden, uhr, 元, 円, 年, 秒, 分, 點, 点, 원, 년`)
	streets = list(`street, st, avenue, ave, road, rd, boulevard, blvd, parkway, pkwy, drive, lane, way, plaza, square,
		highway, broadway`)
	companies  = list(`inc, ltd, llc, gmbh`)
	hasExpired = list(`has expired, is expired, is no longer, is invalid, is not valid, was already, has been used,
		ist abgelaufen, a expiré, ha caducado, expirou, 已過期, 已过期, 已失效`)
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
		confirmar, accedere, inloggen, bevestig*, logga in, zalog*, potwierd*, ověř*, overte, doğrula*,
		вход*, войти, подтвер*, підтверд*,
		驗證, 验证, 登入, 登录, 註冊, 注册, 認証, ログイン, 인증, 로그인`)
	// A code that lasts for minutes, or that must stay secret, is no promotion and no booking.
	expiry      = list(`minut*, min, mins, seconds, минут*, 分鐘, 分钟, 分間, 分以内, 분`)
	secrecy     = list(`not share, never share, don't share, didn't request, not request`)
	otherTopics = list(`%, discount*, coupon*, voucher*, promo*, checkout, sale, off your, free shipping, gift card,
		redeem, refer a, booking, booked, reservation, flight, check-in, boarding, meeting, webinar, dial, locker,
		parcel, door, wifi, wi-fi, sim, exception, crashed, failed with, exited, receipt, paid, refund*,
		rabatt*, gutschein*, buchung*, réduction, réservation, descuento, reserva, desconto, sconto, korting*, скидк*,
		折, 優惠, 优惠, 訂位, 预订, 割引, クーポン, 予約, 할인`)
)

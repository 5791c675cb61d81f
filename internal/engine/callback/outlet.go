package callback

import (
	"context"
	"time"
)

// A URL gets few requests at a time, since small test receivers have short listen queues. But senders
// with more connections than that would outrun any receiver. So while callbacks pile up, each quick answer
// on a lasting connection earns the URL one more, and each other result costs it one.
const (
	fewAtOnce   = 6
	mostAtOnce  = 64
	pile        = 100
	quickAnswer = 10 * time.Millisecond
)

// outlet is the attempts that wait for one URL.
type outlet struct {
	waiting        []*Callback
	workers, width int
}

func (o *outlet) adjust(a Attempt, took time.Duration) {
	if !a.Acknowledged() || a.hungUp || took > quickAnswer {
		o.width = max(fewAtOnce, o.width-1)
	} else if len(o.waiting) > pile {
		o.width = min(mostAtOnce, o.width+1)
	}
}

func (o *outlet) next() *Callback {
	c := o.waiting[0]
	o.waiting[0], o.waiting = nil, o.waiting[1:]
	return c
}

// post is an attempt that is on the wire. Its times are real.
type post struct {
	*Callback
	began, deadline time.Time
	ctx             context.Context
	cancel          context.CancelCauseFunc
	timeout         *time.Timer
	leftBehind      time.Time // when a waiting request first gave up on it
}

func (d *Dispatcher) offer(c *Callback) {
	if d.ctx.Err() != nil {
		return
	}
	o := d.outlets[c.URL]
	if o == nil {
		o = &outlet{width: fewAtOnce}
		d.outlets[c.URL] = o
	}
	o.waiting = append(o.waiting, c)
	d.staff(o)
}

// staff starts a worker if the outlet has room and work for one.
func (d *Dispatcher) staff(o *outlet) {
	if o.workers < o.width && len(o.waiting) > 0 {
		o.workers++
		p := d.open(o.next())
		d.workers.Go(func() { d.work(o, p) })
	}
}

func (d *Dispatcher) open(c *Callback) *post {
	p := &post{Callback: c, began: time.Now()}
	p.deadline = p.began.Add(d.client.timeout)
	p.ctx, p.cancel = context.WithCancelCause(d.ctx)
	p.timeout = time.AfterFunc(d.client.timeout, func() { p.cancel(context.DeadlineExceeded) })
	d.posting[p] = struct{}{}
	return p
}

// work posts p and then whatever waits at the outlet. It runs without the lock.
func (d *Dispatcher) work(o *outlet, p *post) {
	for p != nil {
		done := p
		result := d.client.post(done.ctx, &done.Call)
		answered := time.Now()
		done.timeout.Stop()
		done.cancel(nil)
		if d.ctx.Err() != nil {
			return
		}
		d.host.Try(func() {
			delete(d.posting, done)
			d.learn(done, result.Attempt, answered)
			o.adjust(result.Attempt, answered.Sub(done.began))
			p = d.passOn(o, done.URL)
			d.finish(done.Callback, result)
		})
	}
}

// passOn gives a worker the outlet's next callback, or retires it and returns nil.
func (d *Dispatcher) passOn(o *outlet, url string) *post {
	if len(o.waiting) == 0 || o.workers > o.width {
		o.workers--
		if o.workers == 0 {
			delete(d.outlets, url)
		}
		return nil
	}
	next := d.open(o.next())
	d.staff(o)
	return next
}

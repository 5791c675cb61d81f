package fault

// SFTP is a way in which a batch goes wrong.
type SFTP string

// The ways.
const (
	RefuseLogin SFTP = "refuse-login"
	Cut         SFTP = "cut"
	DiskFull    SFTP = "disk-full"
	Stall       SFTP = "stall"
	MissingRows SFTP = "missing-rows"
)

// Choices implements schema.Enum.
func (SFTP) Choices() (string, []string) {
	return "SFTP fault", []string{"refuse-login", "cut", "disk-full", "stall", "missing-rows"}
}

func sftpKind() kind {
	return kind{key: "sftp", in: func(s *Spec) bool { return s.SFTP != "" }}
}

// RowCount is how many rows a missing-rows fault loses.
func (s *Spec) RowCount() int {
	if s.Rows == nil {
		return 1
	}
	return *s.Rows
}

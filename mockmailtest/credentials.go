package mockmailtest

// Credentials are those of a sandbox's first account at each vendor.
type Credentials struct {
	Surenotify SurenotifyCredentials `json:"surenotify"`
	SP247      SP247Credentials      `json:"sp247"`
	Eevid      EevidCredentials      `json:"eevid"`
	QAS        QASCredentials        `json:"qas"`
	Everest    EverestCredentials    `json:"everest"`
}

// SurenotifyCredentials is the value of x-api-key.
type SurenotifyCredentials struct {
	APIKey string `json:"api_key"`
}

// SP247Credentials is LINK's Basic login, and what its requests must name.
type SP247Credentials struct {
	Username   string   `json:"username"`
	Password   string   `json:"password"`
	PlatformID string   `json:"platform_id"`
	PartnerID  string   `json:"partner_id"`
	GateIDs    []string `json:"gate_ids"`
}

// EevidCredentials is eEvidence's key for queries, and its SMTP login.
type EevidCredentials struct {
	PrivateKey string `json:"private_key"`
	Email      string `json:"email"`
	Password   string `json:"password"`
}

// QASCredentials is the key for real-time validation, and the SFTP login.
type QASCredentials struct {
	Key      string `json:"key"`
	Username string `json:"username"`
	Password string `json:"password"`
}

// EverestCredentials is the key in the webhook's path.
type EverestCredentials struct {
	IntegrationKey string `json:"integration_key"`
}

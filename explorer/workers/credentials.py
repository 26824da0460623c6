"""A command's own key and certificate, which its scheduler, client and local workers show each other."""

from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple


class Credentials(NamedTuple):
    """Both as PEM text."""

    key: str
    certificate: str

    def security(self) -> Any:
        """One certificate serves every role, and vouches for itself."""
        from distributed import Security

        keys = {f"tls_{role}_key": self.key for role in ("scheduler", "worker", "client")}
        certificates = {name.replace("_key", "_cert"): self.certificate for name in keys}
        # TLS settings in Dask's configuration are for the user's cluster, not for this one.
        unset = dict.fromkeys(("tls_ciphers", "tls_min_version", "tls_max_version"))
        return Security(True, tls_ca_file=self.certificate, **keys, **certificates, **unset)


def temporary() -> Credentials:
    """As Dask's `Security.temporary`, whose RSA key alone takes up to 0.4 s to find."""
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes
    from cryptography.hazmat.primitives.asymmetric import ec
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=menshin")
    # Valid either side of now, since the clock may be set back during a run.
    now, year = datetime.now(UTC), timedelta(days=365)
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - year)
        .not_valid_after(now + year)
        .sign(key, hashes.SHA256())
    )
    return Credentials(
        key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()).decode(),
        certificate.public_bytes(Encoding.PEM).decode(),
    )

using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FusionBridge.Formats;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace FusionBridge.Server.Access;

internal static class Tls
{
    /// <summary>Reads a PEM certificate, with the intermediates that follow it in its file, and its key.</summary>
    public static HttpsConnectionAdapterOptions Load(string certificateFile, string keyFile)
    {
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificateFile);

            // Windows cannot serve with a key that came straight from PEM.
            using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
            byte[] bundle = pem.Export(X509ContentType.Pkcs12);
            X509Certificate2 certificate = X509CertificateLoader.LoadPkcs12(bundle, password: null);
            return new() { ServerCertificate = certificate, ServerCertificateChain = chain };
        }
        catch (Exception e) when (e is CryptographicException or ArgumentException || InputFile.IsReadFailure(e))
        {
            throw new InputException(
                certificateFile,
                null,
                $"This certificate and the key {keyFile} cannot be used: {e.Message}",
                "Give a PEM certificate and its unencrypted PEM key.",
                e);
        }
    }
}

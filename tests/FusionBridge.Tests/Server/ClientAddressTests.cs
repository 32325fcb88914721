using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FusionBridge.Server.Access;

namespace FusionBridge.Tests.Server;

/// <summary>These only choose an address; nothing listens, connects or is looked up.</summary>
public sealed class ClientAddressTests
{
    [Theory]
    [InlineData("0.0.0.0:7", "localhost cryo.example", "cryo.example:7")]
    [InlineData("0.0.0.0:7", "other.example node3.example", "node3.example:7")]
    [InlineData("[::]:7", "*.lab.example", "node3.lab.example:7")]
    [InlineData("[::]:7", "2001:db8::1", "[2001:db8::1]:7")]
    [InlineData("0.0.0.0:7", "", "subject.example:7")]
    [InlineData("192.0.2.1:7", "cryo.example 192.0.2.1", "192.0.2.1:7")]
    [InlineData("192.0.2.1:7", "cryo.example", "cryo.example:7")]
    [InlineData("127.0.0.1:7", "cryo.example localhost", "localhost:7")]
    public void With_tls_it_is_a_name_of_the_certificate(string bound, string names, string expected)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=subject.example", key, HashAlgorithmName.SHA256);
        if (names.Length > 0)
        {
            request.CertificateExtensions.Add(AlternativeNames(names.Split(' ')));
        }

        using X509Certificate2 certificate = request.CreateSelfSigned(DateTime.UtcNow, DateTime.UtcNow.AddDays(1));

        Assert.Equal(expected, ClientAddress.Of(IPEndPoint.Parse(bound), certificate, machine: "node3"));
    }

    private static X509Extension AlternativeNames(string[] names)
    {
        var builder = new SubjectAlternativeNameBuilder();
        foreach (string name in names)
        {
            if (IPAddress.TryParse(name, out IPAddress? address))
            {
                builder.AddIpAddress(address);
            }
            else
            {
                builder.AddDnsName(name);
            }
        }

        return builder.Build();
    }
}

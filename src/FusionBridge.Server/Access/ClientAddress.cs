using System.Net;
using System.Security.Cryptography.X509Certificates;

namespace FusionBridge.Server.Access;

/// <summary>The address that clients of a port must use. With TLS, that is one which the certificate names.</summary>
internal static class ClientAddress
{
    /// <param name="machine">This machine's host name.</param>
    public static string Of(IPEndPoint bound, X509Certificate2? certificate, string machine)
    {
        if (certificate is null)
        {
            return bound.ToString();
        }

        // Of a certificate's several names, this machine's is the likeliest to lead here. No name is looked up.
        string label = machine.Split('.')[0];
        IEnumerable<string> named = NamesIn(certificate)
            .Select(name => name.StartsWith("*.", StringComparison.Ordinal) ? label + name[1..] : name)
            .OrderBy(IsLoopback)
            .ThenByDescending(name => name.Split('.')[0].Equals(label, StringComparison.OrdinalIgnoreCase));
        string[] own = bound.Address.Equals(IPAddress.Any) || bound.Address.Equals(IPAddress.IPv6Any) ? []
            : IPAddress.IsLoopback(bound.Address) ? [$"{bound.Address}", "localhost"]
            : [$"{bound.Address}"];
        string host = own.Concat(named).FirstOrDefault(
            name => Uri.CheckHostName(name) != UriHostNameType.Unknown && certificate.MatchesHostname(name))
            ?? own.FirstOrDefault(machine);
        return host.Contains(':', StringComparison.Ordinal) ? $"[{host}]:{bound.Port}" : $"{host}:{bound.Port}";
    }

    private static IEnumerable<string> NamesIn(X509Certificate2 certificate) => certificate.Extensions
        .OfType<X509SubjectAlternativeNameExtension>()
        .SelectMany(names => names.EnumerateDnsNames().Concat(names.EnumerateIPAddresses().Select(ip => $"{ip}")))
        .Append(certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false));

    private static bool IsLoopback(string name) =>
        name == "localhost" || (IPAddress.TryParse(name, out IPAddress? address) && IPAddress.IsLoopback(address));
}

using FusionBridge.Contract.V1;

namespace FusionBridge.Server.Access;

/// <summary>Who makes a call.</summary>
/// <param name="Name">That of a named token; empty for the operator.</param>
internal sealed record Caller(string Name, bool IsAdministrator)
{
    /// <summary>Whoever has the server's single token, or may open its socket.</summary>
    public static Caller Operator { get; } = new("", IsAdministrator: true);

    public bool MaySee(Job job) => IsAdministrator || job.Owner == Name;

    /// <summary>For the log. No token's name has brackets.</summary>
    public override string ToString() => Name.Length > 0 ? Name : "(operator)";
}

using FusionBridge.Server;
using FusionBridge.Server.Access;

namespace FusionBridge.Tests.Server;

/// <summary>These only choose an address; nothing listens or connects.</summary>
public sealed class EntranceTests
{
    [Fact]
    public void The_default_is_a_socket_in_the_state_folder()
    {
        var entrance = Entrance.Choose(new ServerOptions(), "/state");
        Assert.Equal(("/state/server.sock", false), (entrance.EndPoint.ToString(), entrance.NeedsToken));
    }

    [Fact]
    public void A_state_folder_too_deep_for_a_socket_gets_loopback_with_a_token()
    {
        var entrance = Entrance.Choose(new ServerOptions(), "/" + new string('a', 100));
        Assert.Equal(("127.0.0.1:0", true), (entrance.EndPoint.ToString(), entrance.NeedsToken));
    }

    [Theory]
    [InlineData("localhost:50051")]
    [InlineData("127.0.0.1:0")]
    [InlineData("[::1]:7000")]
    public void Loopback_needs_a_token_but_no_tls(string address)
    {
        var entrance = Entrance.Choose(new ServerOptions { Listen = address }, "/state");
        Assert.Equal((true, false), (entrance.NeedsToken, entrance.UsesTls));
    }

    [Theory]
    [InlineData("0.0.0.0:50051")]
    [InlineData("[::]:50051")]
    public void Any_other_address_needs_both(string address)
    {
        var options = new ServerOptions { Listen = address };
        Assert.Contains("--tls-cert", Assert.Throws<InputException>(() => Entrance.Choose(options, "/state")).Remedy);

        var entrance = Entrance.Choose(options with { CertificateFile = "c.pem", KeyFile = "k.pem" }, "/state");
        Assert.Equal((true, true), (entrance.NeedsToken, entrance.UsesTls));
    }

    [Theory]
    [InlineData("50051")]
    [InlineData("127.0.0.1")]
    [InlineData("localhost:70000")]
    [InlineData("::1")]
    public void An_address_without_a_valid_port_is_refused(string address) => Assert.Contains(
        "not an IP address with a port",
        Assert.Throws<InputException>(() => Entrance.Choose(new ServerOptions { Listen = address }, "/state")).Problem);
}

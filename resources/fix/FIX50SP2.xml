<?xml version="1.0" encoding="UTF-8"?>
<!-- Order entry as in JSE Volume 02, in QuickFIX's format. The venue checks requests against it.
     The report that rejects a duplicate ClOrdID has no ExecID, OrderID, LeavesQty or CumQty. -->
<fix type="FIX" major="5" minor="0" servicepack="2">
  <header/>
  <trailer/>
  <messages>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="SecondaryClOrdID" required="N"/>
      <group name="NoPartyIDs" required="Y">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="Y"/>
        <field name="PartyRole" required="Y"/>
      </group>
      <field name="Account" required="Y"/>
      <field name="SecurityID" required="Y"/>
      <field name="SecurityIDSource" required="Y"/>
      <field name="OrdType" required="Y"/>
      <field name="PegPriceType" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExpireTime" required="N"/>
      <field name="ExpireDate" required="N"/>
      <group name="NoTradingSessions" required="N">
        <field name="TradingSessionID" required="Y"/>
      </group>
      <field name="Side" required="Y"/>
      <field name="OrderBook" required="Y"/>
      <field name="OrderQty" required="Y"/>
      <field name="MinQty" required="N"/>
      <field name="DisplayQty" required="Y"/>
      <field name="DisplayMethod" required="N"/>
      <field name="Price" required="N"/>
      <field name="StopPx" required="N"/>
      <field name="OrderCapacity" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="ExecInst" required="N"/>
    </message>
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="SecondaryClOrdID" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="OrderID" required="N"/>
      <field name="SecurityID" required="Y"/>
      <field name="SecurityIDSource" required="Y"/>
      <group name="NoPartyIDs" required="Y">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="Y"/>
        <field name="PartyRole" required="Y"/>
      </group>
      <field name="Side" required="Y"/>
      <field name="OrderBook" required="N"/>
      <field name="TransactTime" required="Y"/>
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="SecondaryClOrdID" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="OrderID" required="N"/>
      <group name="NoPartyIDs" required="Y">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="Y"/>
        <field name="PartyRole" required="Y"/>
      </group>
      <field name="Account" required="Y"/>
      <field name="SecurityID" required="Y"/>
      <field name="SecurityIDSource" required="Y"/>
      <field name="OrdType" required="Y"/>
      <field name="PegPriceType" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExpireTime" required="N"/>
      <field name="ExpireDate" required="N"/>
      <group name="NoTradingSessions" required="N">
        <field name="TradingSessionID" required="Y"/>
      </group>
      <field name="Side" required="Y"/>
      <field name="OrderBook" required="N"/>
      <field name="OrderQty" required="Y"/>
      <field name="MinQty" required="N"/>
      <field name="DisplayQty" required="Y"/>
      <field name="DisplayMethod" required="N"/>
      <field name="Price" required="N"/>
      <field name="StopPx" required="N"/>
      <field name="OrderCapacity" required="N"/>
      <field name="TransactTime" required="Y"/>
      <field name="ExecInst" required="N"/>
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="ApplID" required="Y"/>
      <field name="ExecID" required="N"/>
      <field name="ClOrdID" required="Y"/>
      <field name="SecondaryClOrdID" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="OrderID" required="N"/>
      <field name="ExecType" required="Y"/>
      <field name="ExecRefID" required="N"/>
      <field name="ExecRestatementReason" required="N"/>
      <field name="OrdStatus" required="Y"/>
      <field name="WorkingIndicator" required="N"/>
      <field name="OrderBook" required="Y"/>
      <field name="OrdRejReason" required="N"/>
      <field name="Text" required="N"/>
      <field name="LastQty" required="N"/>
      <field name="LastPx" required="N"/>
      <field name="LeavesQty" required="N"/>
      <field name="CumQty" required="N"/>
      <field name="SecurityID" required="Y"/>
      <field name="SecurityIDSource" required="Y"/>
      <group name="NoPartyIDs" required="Y">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="Y"/>
        <field name="PartyRole" required="Y"/>
      </group>
      <field name="Account" required="Y"/>
      <field name="OrdType" required="Y"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExpireTime" required="N"/>
      <field name="ExpireDate" required="N"/>
      <field name="Side" required="Y"/>
      <field name="OrderQty" required="Y"/>
      <field name="DisplayQty" required="N"/>
      <field name="DisplayMethod" required="N"/>
      <field name="MinQty" required="N"/>
      <field name="Price" required="N"/>
      <field name="StopPx" required="N"/>
      <field name="OrderCapacity" required="Y"/>
      <field name="TransactTime" required="N"/>
      <field name="TrdMatchID" required="N"/>
      <field name="IsMarketOpsRequest" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="PegPriceType" required="N"/>
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="SecondaryClOrdID" required="N"/>
      <field name="ApplID" required="Y"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="OrderID" required="Y"/>
      <group name="NoPartyIDs" required="Y">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="Y"/>
        <field name="PartyRole" required="Y"/>
      </group>
      <field name="OrdStatus" required="Y"/>
      <field name="CxlRejResponseTo" required="Y"/>
      <field name="OrderBook" required="Y"/>
      <field name="CxlRejReason" required="Y"/>
      <field name="Text" required="N"/>
      <field name="TransactTime" required="Y"/>
    </message>
    <message name="News" msgtype="B" msgcat="app">
      <field name="ApplID" required="Y"/>
      <field name="OrigTime" required="Y"/>
      <field name="Urgency" required="Y"/>
      <field name="Headline" required="Y"/>
      <group name="NoLinesOfText" required="Y">
        <field name="Text" required="Y"/>
      </group>
      <group name="NoRelatedSym" required="N">
        <field name="SecurityID" required="Y"/>
        <field name="SecurityIDSource" required="Y"/>
      </group>
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="BusinessRejectRefID" required="N"/>
      <field name="RefSeqNum" required="Y"/>
      <field name="RefMsgType" required="Y"/>
      <field name="RefTagID" required="N"/>
      <field name="BusinessRejectReason" required="Y"/>
      <field name="Text" required="N"/>
    </message>
  </messages>
  <components/>
  <fields>
    <field number="1" name="Account" type="STRING"/>
    <field number="11" name="ClOrdID" type="STRING"/>
    <field number="14" name="CumQty" type="QTY"/>
    <field number="17" name="ExecID" type="STRING"/>
    <field number="18" name="ExecInst" type="MULTIPLECHARVALUE">
      <value enum="u" description="EOD_VOLUME_AUCTION"/>
      <value enum="v" description="EXCLUDE_HIDDEN"/>
    </field>
    <field number="19" name="ExecRefID" type="STRING"/>
    <field number="22" name="SecurityIDSource" type="STRING">
      <value enum="8" description="EXCHANGE_SYMBOL"/>
    </field>
    <field number="31" name="LastPx" type="PRICE"/>
    <field number="32" name="LastQty" type="QTY"/>
    <field number="33" name="NoLinesOfText" type="NUMINGROUP"/>
    <field number="37" name="OrderID" type="STRING"/>
    <field number="38" name="OrderQty" type="QTY"/>
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="1" description="PARTIALLY_FILLED"/>
      <value enum="2" description="FILLED"/>
      <value enum="4" description="CANCELLED"/>
      <value enum="8" description="REJECTED"/>
      <value enum="9" description="SUSPENDED"/>
      <value enum="C" description="EXPIRED"/>
    </field>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="1" description="MARKET"/>
      <value enum="2" description="LIMIT"/>
      <value enum="3" description="STOP"/>
      <value enum="4" description="STOP_LIMIT"/>
      <value enum="P" description="PEGGED"/>
      <value enum="R" description="PEGGED_LIMIT"/>
    </field>
    <field number="41" name="OrigClOrdID" type="STRING"/>
    <field number="42" name="OrigTime" type="UTCTIMESTAMP"/>
    <field number="44" name="Price" type="PRICE"/>
    <field number="45" name="RefSeqNum" type="SEQNUM"/>
    <field number="48" name="SecurityID" type="STRING"/>
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY"/>
      <value enum="2" description="SELL"/>
    </field>
    <field number="58" name="Text" type="STRING"/>
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY"/>
      <value enum="1" description="GTC"/>
      <value enum="2" description="OPG"/>
      <value enum="3" description="IOC"/>
      <value enum="4" description="FOK"/>
      <value enum="6" description="GTD_OR_GTT"/>
      <value enum="7" description="ATC"/>
      <value enum="8" description="GFX"/>
      <value enum="9" description="GFA"/>
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP"/>
    <field number="61" name="Urgency" type="CHAR">
      <value enum="0" description="NORMAL"/>
      <value enum="1" description="FLASH"/>
      <value enum="2" description="BACKGROUND"/>
    </field>
    <field number="99" name="StopPx" type="PRICE"/>
    <field number="102" name="CxlRejReason" type="INT"/>
    <field number="103" name="OrdRejReason" type="INT"/>
    <field number="110" name="MinQty" type="QTY"/>
    <field number="126" name="ExpireTime" type="UTCTIMESTAMP"/>
    <field number="146" name="NoRelatedSym" type="NUMINGROUP"/>
    <field number="148" name="Headline" type="STRING"/>
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW"/>
      <value enum="4" description="CANCELLED"/>
      <value enum="5" description="REPLACED"/>
      <value enum="8" description="REJECTED"/>
      <value enum="9" description="SUSPENDED"/>
      <value enum="C" description="EXPIRED"/>
      <value enum="D" description="RESTATED"/>
      <value enum="F" description="TRADE"/>
      <value enum="G" description="TRADE_CORRECT"/>
      <value enum="H" description="TRADE_CANCEL"/>
      <value enum="L" description="TRIGGERED"/>
    </field>
    <field number="151" name="LeavesQty" type="QTY"/>
    <field number="336" name="TradingSessionID" type="STRING">
      <value enum="a" description="CPX"/>
      <value enum="b" description="GDX"/>
    </field>
    <field number="371" name="RefTagID" type="INT"/>
    <field number="372" name="RefMsgType" type="STRING"/>
    <field number="378" name="ExecRestatementReason" type="INT">
      <value enum="3" description="REPRICED"/>
      <value enum="8" description="MARKET_OPTION"/>
      <value enum="99" description="OTHER"/>
    </field>
    <field number="379" name="BusinessRejectRefID" type="STRING"/>
    <field number="380" name="BusinessRejectReason" type="INT"/>
    <field number="386" name="NoTradingSessions" type="NUMINGROUP"/>
    <field number="432" name="ExpireDate" type="LOCALMKTDATE"/>
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="CANCEL"/>
      <value enum="2" description="CANCEL_REPLACE"/>
    </field>
    <field number="447" name="PartyIDSource" type="CHAR">
      <value enum="D" description="PROPRIETARY"/>
    </field>
    <field number="448" name="PartyID" type="STRING"/>
    <field number="452" name="PartyRole" type="INT">
      <value enum="1" description="EXECUTING_FIRM"/>
      <value enum="53" description="TRADER"/>
      <value enum="76" description="TRADER_GROUP"/>
    </field>
    <field number="453" name="NoPartyIDs" type="NUMINGROUP"/>
    <field number="526" name="SecondaryClOrdID" type="STRING"/>
    <field number="528" name="OrderCapacity" type="CHAR">
      <value enum="A" description="AGENCY"/>
      <value enum="P" description="PRINCIPAL"/>
    </field>
    <field number="636" name="WorkingIndicator" type="BOOLEAN"/>
    <field number="880" name="TrdMatchID" type="STRING"/>
    <field number="1084" name="DisplayMethod" type="CHAR">
      <value enum="4" description="UNDISCLOSED"/>
    </field>
    <field number="1094" name="PegPriceType" type="INT">
      <value enum="2" description="MID"/>
      <value enum="5" description="PRIMARY"/>
    </field>
    <field number="1138" name="DisplayQty" type="QTY"/>
    <field number="1180" name="ApplID" type="STRING"/>
    <field number="27000" name="IsMarketOpsRequest" type="INT">
      <value enum="1" description="YES"/>
    </field>
    <field number="30001" name="OrderBook" type="INT">
      <value enum="1" description="NORMAL"/>
    </field>
  </fields>
</fix>

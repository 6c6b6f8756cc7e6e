<?xml version="1.0" encoding="UTF-8"?>
<!-- The trading, drop copy and post trade gateways, in QuickFIX's format. The venue checks requests
     against it. Some fields that JSE Volume 02 requires of a report are optional here, because a
     rejection leaves out what it lacks and any value that is not listed below. -->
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
      <field name="ClOrdID" required="N"/>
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
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="Y"/>
        <field name="PartyRole" required="Y"/>
      </group>
      <field name="Account" required="N"/>
      <field name="OrdType" required="N"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExpireTime" required="N"/>
      <field name="ExpireDate" required="N"/>
      <field name="Side" required="N"/>
      <field name="OrderQty" required="N"/>
      <field name="DisplayQty" required="N"/>
      <field name="DisplayMethod" required="N"/>
      <field name="MinQty" required="N"/>
      <field name="Price" required="N"/>
      <field name="StopPx" required="N"/>
      <field name="OrderCapacity" required="N"/>
      <field name="TransactTime" required="N"/>
      <field name="TrdMatchID" required="N"/>
      <field name="IsMarketOpsRequest" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="PegPriceType" required="N"/>
      <field name="CrossID" required="N"/>
      <field name="CrossType" required="N"/>
      <field name="MassStatusReqID" required="N"/>
      <field name="TotNumReports" required="N"/>
      <field name="LastRptRequested" required="N"/>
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
    <message name="OrderMassCancelRequest" msgtype="q" msgcat="app">
      <field name="ClOrdID" required="Y"/>
      <field name="SecondaryClOrdID" required="N"/>
      <field name="MassCancelRequestType" required="Y"/>
      <field name="SecurityID" required="N"/>
      <field name="OrderBook" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <group name="NoTargetPartyIDs" required="Y">
        <field name="TargetPartyID" required="Y"/>
        <field name="TargetPartyIDSource" required="Y"/>
        <field name="TargetPartyRole" required="Y"/>
      </group>
      <field name="MarketSegmentID" required="N"/>
      <field name="TransactTime" required="Y"/>
    </message>
    <message name="OrderMassCancelReport" msgtype="r" msgcat="app">
      <field name="ApplID" required="Y"/>
      <field name="MassActionReportID" required="Y"/>
      <field name="ClOrdID" required="Y"/>
      <field name="SecondaryClOrdID" required="N"/>
      <field name="OrderBook" required="Y"/>
      <field name="MassCancelRequestType" required="N"/>
      <field name="MassCancelResponse" required="Y"/>
      <field name="MassCancelRejectReason" required="N"/>
    </message>
    <message name="NewOrderCross" msgtype="s" msgcat="app">
      <field name="CrossID" required="Y"/>
      <field name="CrossType" required="Y"/>
      <field name="CrossPrioritization" required="Y"/>
      <group name="NoSides" required="Y">
        <field name="Side" required="Y"/>
        <field name="ClOrdID" required="Y"/>
        <field name="SecondaryClOrdID" required="N"/>
        <field name="Account" required="Y"/>
        <field name="OrderCapacity" required="Y"/>
        <group name="NoPartyIDs" required="Y">
          <field name="PartyID" required="Y"/>
          <field name="PartyIDSource" required="Y"/>
          <field name="PartyRole" required="Y"/>
        </group>
      </group>
      <field name="SecurityID" required="Y"/>
      <field name="SecurityIDSource" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="Price" required="Y"/>
      <field name="OrderQty" required="Y"/>
      <field name="OrdType" required="Y"/>
      <field name="TimeInForce" required="N"/>
    </message>
    <message name="OrderMassStatusRequest" msgtype="AF" msgcat="app">
      <field name="MassStatusReqID" required="Y"/>
      <field name="MassStatusReqType" required="Y"/>
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="Y"/>
        <field name="PartyIDSource" required="Y"/>
        <field name="PartyRole" required="Y"/>
      </group>
    </message>
    <message name="TradeCaptureReport" msgtype="AE" msgcat="app">
      <field name="ApplID" required="N"/>
      <field name="TradeReportID" required="Y"/>
      <field name="TradeReportRefID" required="N"/>
      <field name="TradeID" required="N"/>
      <field name="TradeLinkID" required="N"/>
      <field name="TradeRequestID" required="N"/>
      <field name="LastRptRequested" required="N"/>
      <field name="TradeHandlingInstr" required="N"/>
      <field name="TradeReportType" required="Y"/>
      <field name="TradeReportTransType" required="N"/>
      <field name="ExecType" required="N"/>
      <field name="MatchStatus" required="N"/>
      <field name="TrdType" required="N"/>
      <field name="TrdSubType" required="N"/>
      <field name="MatchType" required="N"/>
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <field name="LastQty" required="N"/>
      <field name="LastPx" required="N"/>
      <field name="TradeDate" required="N"/>
      <field name="TransactTime" required="N"/>
      <group name="NoSides" required="N">
        <field name="Side" required="Y"/>
        <field name="SideExecID" required="N"/>
        <group name="NoPartyIDs" required="N">
          <field name="PartyID" required="Y"/>
          <field name="PartyIDSource" required="Y"/>
          <field name="PartyRole" required="Y"/>
        </group>
        <field name="Account" required="N"/>
        <field name="OrderCapacity" required="N"/>
        <field name="OrderID" required="N"/>
        <field name="ClOrdID" required="N"/>
      </group>
    </message>
    <message name="TradeCaptureReportAck" msgtype="AR" msgcat="app">
      <field name="ApplID" required="Y"/>
      <field name="TradeReportID" required="Y"/>
      <field name="TradeID" required="N"/>
      <field name="TradeReportType" required="N"/>
      <field name="TradeReportTransType" required="N"/>
      <field name="TrdRptStatus" required="Y"/>
      <field name="TradeReportRejectReason" required="N"/>
      <field name="Text" required="N"/>
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <field name="TransactTime" required="Y"/>
    </message>
    <message name="TradeCaptureReportRequest" msgtype="AD" msgcat="app">
      <field name="TradeRequestID" required="Y"/>
      <field name="TradeRequestType" required="Y"/>
      <field name="SubscriptionRequestType" required="N"/>
      <field name="SecurityID" required="N"/>
      <field name="SecurityIDSource" required="N"/>
      <field name="Side" required="N"/>
      <field name="TradeID" required="N"/>
      <field name="OrderID" required="N"/>
      <field name="ExecType" required="N"/>
      <field name="TrdType" required="N"/>
      <field name="TrdSubType" required="N"/>
    </message>
    <message name="TradeCaptureReportRequestAck" msgtype="AQ" msgcat="app">
      <field name="ApplID" required="Y"/>
      <field name="TradeRequestID" required="Y"/>
      <field name="TradeRequestType" required="N"/>
      <field name="TradeRequestResult" required="Y"/>
      <field name="TradeRequestStatus" required="Y"/>
      <field name="TotNumTradeReports" required="N"/>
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
      <value enum="S" description="SESSION"/>
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP"/>
    <field number="61" name="Urgency" type="CHAR">
      <value enum="0" description="NORMAL"/>
      <value enum="1" description="FLASH"/>
      <value enum="2" description="BACKGROUND"/>
    </field>
    <field number="75" name="TradeDate" type="LOCALMKTDATE"/>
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
      <value enum="I" description="ORDER_STATUS"/>
      <value enum="L" description="TRIGGERED"/>
    </field>
    <field number="151" name="LeavesQty" type="QTY"/>
    <field number="263" name="SubscriptionRequestType" type="CHAR">
      <value enum="0" description="SNAPSHOT"/>
    </field>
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
    <field number="380" name="BusinessRejectReason" type="INT">
      <value enum="0" description="OTHER"/>
      <value enum="3" description="UNSUPPORTED_MESSAGE_TYPE"/>
      <value enum="4" description="APPLICATION_NOT_AVAILABLE"/>
    </field>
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
      <value enum="17" description="COUNTERPARTY_FIRM"/>
      <value enum="37" description="COUNTERPARTY_TRADER"/>
      <value enum="53" description="TRADER"/>
      <value enum="76" description="TRADER_GROUP"/>
      <value enum="100" description="COUNTERPARTY_TRADER_GROUP"/>
    </field>
    <field number="453" name="NoPartyIDs" type="NUMINGROUP"/>
    <field number="487" name="TradeReportTransType" type="INT">
      <value enum="0" description="NEW"/>
      <value enum="1" description="CANCEL"/>
      <value enum="2" description="REPLACE"/>
    </field>
    <field number="526" name="SecondaryClOrdID" type="STRING"/>
    <field number="528" name="OrderCapacity" type="CHAR">
      <value enum="A" description="AGENCY"/>
      <value enum="P" description="PRINCIPAL"/>
    </field>
    <field number="530" name="MassCancelRequestType" type="CHAR">
      <value enum="1" description="INSTRUMENT"/>
      <value enum="7" description="ALL_ORDERS"/>
      <value enum="9" description="SEGMENT"/>
    </field>
    <field number="531" name="MassCancelResponse" type="CHAR">
      <value enum="0" description="REJECTED"/>
      <value enum="1" description="INSTRUMENT"/>
      <value enum="7" description="ALL_ORDERS"/>
      <value enum="9" description="SEGMENT"/>
    </field>
    <field number="532" name="MassCancelRejectReason" type="INT"/>
    <field number="548" name="CrossID" type="STRING"/>
    <field number="549" name="CrossType" type="INT">
      <value enum="5" description="INTERNAL_CROSS"/>
    </field>
    <field number="550" name="CrossPrioritization" type="INT">
      <value enum="0" description="NONE"/>
    </field>
    <field number="552" name="NoSides" type="NUMINGROUP"/>
    <field number="568" name="TradeRequestID" type="STRING"/>
    <field number="569" name="TradeRequestType" type="INT">
      <value enum="0" description="ALL_TRADES"/>
      <value enum="1" description="MATCHING_CRITERIA"/>
    </field>
    <field number="571" name="TradeReportID" type="STRING"/>
    <field number="572" name="TradeReportRefID" type="STRING"/>
    <field number="573" name="MatchStatus" type="CHAR">
      <value enum="0" description="MATCHED"/>
      <value enum="1" description="UNMATCHED"/>
    </field>
    <field number="574" name="MatchType" type="STRING">
      <value enum="1" description="ONE_PARTY_REPORT"/>
      <value enum="2" description="TWO_PARTY_REPORT"/>
      <value enum="4" description="AUTOMATIC"/>
      <value enum="5" description="AUCTION"/>
    </field>
    <field number="584" name="MassStatusReqID" type="STRING"/>
    <field number="585" name="MassStatusReqType" type="INT">
      <value enum="8" description="ORDERS_OF_PARTY"/>
    </field>
    <field number="636" name="WorkingIndicator" type="BOOLEAN"/>
    <field number="748" name="TotNumTradeReports" type="INT"/>
    <field number="749" name="TradeRequestResult" type="INT">
      <value enum="0" description="SUCCESSFUL"/>
      <value enum="1" description="UNKNOWN_INSTRUMENT"/>
      <value enum="8" description="TYPE_NOT_SUPPORTED"/>
      <value enum="99" description="OTHER"/>
    </field>
    <field number="750" name="TradeRequestStatus" type="INT">
      <value enum="0" description="ACCEPTED"/>
      <value enum="1" description="COMPLETED"/>
      <value enum="2" description="REJECTED"/>
    </field>
    <field number="751" name="TradeReportRejectReason" type="INT"/>
    <field number="820" name="TradeLinkID" type="STRING"/>
    <field number="828" name="TrdType" type="INT">
      <value enum="0" description="ON_BOOK"/>
      <value enum="54" description="OFF_BOOK"/>
    </field>
    <field number="829" name="TrdSubType" type="INT">
      <value enum="17" description="LC"/>
      <value enum="24" description="PC"/>
      <value enum="1016" description="XT"/>
      <value enum="2001" description="BT"/>
      <value enum="2002" description="CF"/>
      <value enum="2003" description="LT"/>
      <value enum="2004" description="NX"/>
      <value enum="2005" description="OD"/>
      <value enum="2006" description="OP"/>
      <value enum="2007" description="OX"/>
      <value enum="2008" description="TX"/>
      <value enum="2009" description="PF"/>
      <value enum="2011" description="WX"/>
      <value enum="2013" description="GU"/>
      <value enum="3001" description="BK"/>
      <value enum="3015" description="NC"/>
      <value enum="9001" description="ND"/>
    </field>
    <field number="856" name="TradeReportType" type="INT">
      <value enum="0" description="SUBMIT"/>
      <value enum="1" description="ALLEGED"/>
      <value enum="2" description="ACCEPT"/>
      <value enum="3" description="DECLINE"/>
      <value enum="5" description="CORRECTED"/>
      <value enum="6" description="CANCEL"/>
      <value enum="7" description="CANCEL_BY_MARKET_OPERATIONS"/>
      <value enum="14" description="ALLEGED_CANCEL"/>
    </field>
    <field number="880" name="TrdMatchID" type="STRING"/>
    <field number="911" name="TotNumReports" type="INT"/>
    <field number="912" name="LastRptRequested" type="BOOLEAN"/>
    <field number="939" name="TrdRptStatus" type="INT">
      <value enum="0" description="ACCEPTED"/>
      <value enum="1" description="REJECTED"/>
    </field>
    <field number="1003" name="TradeID" type="STRING"/>
    <field number="1084" name="DisplayMethod" type="CHAR">
      <value enum="4" description="UNDISCLOSED"/>
    </field>
    <field number="1094" name="PegPriceType" type="INT">
      <value enum="2" description="MID"/>
      <value enum="5" description="PRIMARY"/>
    </field>
    <field number="1123" name="TradeHandlingInstr" type="CHAR">
      <value enum="0" description="CONFIRMATION"/>
      <value enum="1" description="SINGLE_SIDED"/>
      <value enum="3" description="DUAL_SIDED"/>
    </field>
    <field number="1138" name="DisplayQty" type="QTY"/>
    <field number="1180" name="ApplID" type="STRING"/>
    <field number="1300" name="MarketSegmentID" type="STRING"/>
    <field number="1369" name="MassActionReportID" type="STRING"/>
    <field number="1427" name="SideExecID" type="STRING"/>
    <field number="1461" name="NoTargetPartyIDs" type="NUMINGROUP"/>
    <field number="1462" name="TargetPartyID" type="STRING"/>
    <field number="1463" name="TargetPartyIDSource" type="CHAR">
      <value enum="D" description="PROPRIETARY"/>
    </field>
    <field number="1464" name="TargetPartyRole" type="INT">
      <value enum="1" description="EXECUTING_FIRM"/>
      <value enum="53" description="TRADER"/>
      <value enum="76" description="TRADER_GROUP"/>
    </field>
    <field number="27000" name="IsMarketOpsRequest" type="INT">
      <value enum="1" description="YES"/>
    </field>
    <field number="30001" name="OrderBook" type="INT">
      <value enum="1" description="NORMAL"/>
    </field>
  </fields>
</fix>

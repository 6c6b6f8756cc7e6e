<?xml version="1.0" encoding="UTF-8"?>
<!-- All three channels, with the fields, order and operators of JSE Volume 06, section 6.
     That volume gives no template IDs, so these are Sandown's own.

     OpenFAST stores every field's value in its dictionary, even for a default field or one with no
     operator. So a copy or increment field has a key of its own if such a field has its name.
     The keys do not change the bytes. -->
<templates xmlns="http://www.fixprotocol.org/ns/fast/td/1.1" dictionary="global">
  <template name="Logon" id="1">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplID" id="1180" presence="optional"/>
    <uInt32 name="HeartBtInt" id="108" presence="optional"/>
    <string name="Username" id="553" presence="optional"/>
    <string name="Password" id="554" presence="optional"/>
    <string name="NewPassword" id="925" presence="optional"/>
    <uInt32 name="SessionStatus" id="1409" presence="optional"/>
  </template>
  <template name="Logout" id="2">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplID" id="1180" presence="optional"/>
    <uInt32 name="SessionStatus" id="1409" presence="optional"/>
    <string name="Text" id="58" presence="optional"/>
  </template>
  <template name="Heartbeat" id="3">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplID" id="1180"/>
    <uInt32 name="ApplNewSeqNum" id="1399"/>
  </template>
  <template name="SecurityDefinitionRequest" id="4">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="SecurityReqID" id="320"/>
    <uInt32 name="SubscriptionRequestType" id="263" presence="optional"/>
    <uInt32 name="SecurityRequestType" id="321" presence="optional"/>
    <string name="MarketSegmentID" id="1300" presence="optional"/>
  </template>
  <template name="MarketDataRequest" id="7">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="MDReqID" id="262"/>
    <uInt32 name="SubscriptionRequestType" id="263"/>
    <sequence name="MDEntryTypes" presence="optional">
      <length name="NoMDEntryTypes" id="267"/>
      <string name="MDEntryType" id="269"/>
      <string name="MDEntryTime" id="273" presence="optional"/>
      <string name="QuoteCondition" id="276" presence="optional"/>
    </sequence>
    <sequence name="RelatedSym" presence="optional">
      <length name="NoRelatedSym" id="146"/>
      <string name="SecurityID" id="48" presence="optional"/>
      <string name="SecurityIDSource" id="22" presence="optional"/>
      <string name="ProductComplex" id="1227" presence="optional"/>
      <uInt32 name="MDSubBookType" id="1173" presence="optional"/>
    </sequence>
  </template>
  <template name="ApplicationMessageRequest" id="9">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplReqID" id="1346"/>
    <uInt32 name="ApplReqType" id="1347"/>
    <sequence name="ApplIDs" presence="optional">
      <length name="NoApplIDs" id="1351"/>
      <string name="RefApplID" id="1355"/>
      <uInt32 name="ApplBegSeqNum" id="1182"/>
      <uInt32 name="ApplEndSeqNum" id="1183"/>
    </sequence>
  </template>
  <template name="SecurityDefinition" id="14">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplID" id="1180"><default value="JSELVL1P"/></string>
    <uInt32 name="ApplSeqNum" id="1181" presence="optional"><increment/></uInt32>
    <string name="SecurityReqID" id="320" presence="optional"><copy/></string>
    <uInt32 name="SecurityResponseType" id="323" presence="optional"/>
    <string name="LastRptRequested" id="912" presence="optional"><default value="N"/></string>
    <string name="SecurityID" id="48" presence="optional"><copy/></string>
    <string name="SecurityIDSource" id="22" presence="optional"/>
    <string name="SecurityStatus" id="965" presence="optional"><copy/></string>
    <sequence name="SecurityAltIDs" presence="optional">
      <length name="NoSecurityAltID" id="454"><default value="3"/></length>
      <string name="SecurityAltID" id="455" presence="optional"><copy/></string>
      <string name="SecurityAltIDSource" id="456"><copy/></string>
    </sequence>
    <uInt32 name="PriceType" id="423" presence="optional"><copy/></uInt32>
    <sequence name="MarketSegments" presence="optional">
      <length name="NoMarketSegments" id="1310"><constant value="1"/></length>
      <string name="MarketSegmentID" id="1300"><copy/></string>
    </sequence>
    <string name="CorporateAction" id="292" presence="optional"><copy/></string>
  </template>
  <template name="SecurityStatus" id="15">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplID" id="1180"><default value="JSELVL1P"/></string>
    <uInt32 name="ApplSeqNum" id="1181" presence="optional"><increment/></uInt32>
    <string name="SecurityID" id="48"><copy/></string>
    <string name="SecurityIDSource" id="22"><constant value="8"/></string>
    <uInt32 name="SecurityTradingStatus" id="326"><copy/></uInt32>
    <uInt32 name="SecurityTradingEvent" id="1174" presence="optional"><copy/></uInt32>
    <uInt32 name="MDSubBookType" id="1173"><default value="1"/></uInt32>
    <string name="Text" id="58" presence="optional"><copy key="StatusText"/></string>
    <uInt32 name="HaltReason" id="327" presence="optional"><copy/></uInt32>
  </template>
  <template name="MarketDataSnapshot" id="18">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplID" id="1180"><default value="JSELVL1P"/></string>
    <uInt32 name="ApplSeqNum" id="1181" presence="optional"><increment/></uInt32>
    <string name="LastFragment" id="893" presence="optional"><copy value="Y"/></string>
    <string name="MDReqID" id="262" presence="optional"><copy key="AnswerMDReqID"/></string>
    <uInt32 name="LastMsgSeqNumProcessed" id="369" presence="optional"/>
    <string name="LastRptRequested" id="912" presence="optional"><default value="N"/></string>
    <string name="SecurityID" id="48"><copy/></string>
    <string name="SecurityIDSource" id="22"><constant value="8"/></string>
    <uInt32 name="RptSeq" id="83" presence="optional"/>
    <uInt32 name="MDSecurityTradingStatus" id="1682" presence="optional"><copy/></uInt32>
    <uInt32 name="MDHaltReason" id="1684" presence="optional"><copy/></uInt32>
    <uInt32 name="MDSubBookType" id="1173"><default value="1"/></uInt32>
    <sequence name="MDEntries">
      <length name="NoMDEntries" id="268"><default value="1"/></length>
      <string name="MDEntryType" id="269"><copy/></string>
      <string name="MDEntryID" id="278" presence="optional"><copy/></string>
      <decimal name="MDEntryPx" id="270" presence="optional"><copy/></decimal>
      <decimal name="MDEntrySize" id="271" presence="optional"><copy/></decimal>
      <string name="QuoteCondition" id="276" presence="optional"><copy/></string>
      <uInt32 name="NumberOfOrders" id="346" presence="optional"><copy/></uInt32>
      <uInt32 name="MDPriceLevel" id="1023" presence="optional"><copy/></uInt32>
      <uInt32 name="MDOriginType" id="1024" presence="optional"><copy/></uInt32>
      <sequence name="Parties" presence="optional">
        <length name="NoPartyIDs" id="453"><constant value="1"/></length>
        <string name="PartyID" id="448"><copy/></string>
        <string name="PartyIDSource" id="447"><copy/></string>
        <uInt32 name="PartyRole" id="452" presence="optional"><copy/></uInt32>
      </sequence>
      <uInt32 name="OpenCloseIndicator" id="30002" presence="optional"><copy/></uInt32>
    </sequence>
  </template>
  <template name="MarketDataIncrementalRefresh" id="20">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplID" id="1180"><default value="JSELVL1P"/></string>
    <uInt32 name="ApplSeqNum" id="1181" presence="optional"><increment/></uInt32>
    <string name="MDReqID" id="262" presence="optional"><copy key="AnswerMDReqID"/></string>
    <string name="LastRptRequested" id="912" presence="optional"><default value="N"/></string>
    <sequence name="MDEntries">
      <length name="NoMDEntries" id="268"><default value="1"/></length>
      <uInt32 name="MDUpdateAction" id="279"><copy/></uInt32>
      <uInt32 name="MDSubBookType" id="1173" presence="optional"><copy key="EntrySubBookType"/></uInt32>
      <string name="MDEntryType" id="269"><copy/></string>
      <string name="MDEntryID" id="278" presence="optional"><copy/></string>
      <string name="SecurityID" id="48"><copy/></string>
      <string name="SecurityIDSource" id="22"><constant value="8"/></string>
      <decimal name="MDEntryPx" id="270" presence="optional"><copy/></decimal>
      <decimal name="MDEntrySize" id="271" presence="optional"><copy/></decimal>
      <string name="MDEntryDate" id="272" presence="optional"><tail/></string>
      <string name="MDEntryTime" id="273" presence="optional"><tail/></string>
      <string name="QuoteCondition" id="276" presence="optional"><copy/></string>
      <string name="TradeCondition" id="277" presence="optional"><copy/></string>
      <string name="MatchType" id="574" presence="optional"><copy/></string>
      <uInt32 name="NumberOfOrders" id="346" presence="optional"><copy/></uInt32>
      <uInt32 name="MDPriceLevel" id="1023" presence="optional"><copy/></uInt32>
      <uInt32 name="MDOriginType" id="1024" presence="optional"><copy/></uInt32>
      <uInt32 name="MDQuoteType" id="1070" presence="optional"><copy/></uInt32>
      <uInt32 name="RptSeq" id="83" presence="optional"><increment key="EntryRptSeq"/></uInt32>
      <sequence name="Parties" presence="optional">
        <length name="NoPartyIDs" id="453"><constant value="1"/></length>
        <string name="PartyID" id="448"><copy/></string>
        <string name="PartyIDSource" id="447"><copy/></string>
        <uInt32 name="PartyRole" id="452" presence="optional"><copy/></uInt32>
      </sequence>
      <uInt32 name="TrdSubType" id="829" presence="optional"><copy/></uInt32>
      <uInt32 name="OpenCloseIndicator" id="30002" presence="optional"><copy/></uInt32>
    </sequence>
  </template>
  <template name="News" id="24">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplID" id="1180"><default value="JSELVL1P"/></string>
    <uInt32 name="ApplSeqNum" id="1181" presence="optional"><increment/></uInt32>
    <string name="OrigTime" id="42"><tail/></string>
    <uInt32 name="Urgency" id="61"><default value="0"/></uInt32>
    <string name="Headline" id="148"/>
    <string name="LastRptRequested" id="912" presence="optional"><copy key="NewsLastRptRequested"/></string>
    <sequence name="LinesOfText">
      <length name="NoLinesOfText" id="33"><constant value="1"/></length>
      <string name="Text" id="58"/>
    </sequence>
    <sequence name="RelatedSym" presence="optional">
      <length name="NoRelatedSym" id="146"><default value="1"/></length>
      <string name="SecurityID" id="48"><copy/></string>
      <string name="SecurityIDSource" id="22"><constant value="8"/></string>
    </sequence>
  </template>
  <template name="MarketDataRequestReject" id="25">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="MDReqID" id="262"/>
    <string name="MDReqRejReason" id="281"/>
    <string name="Text" id="58" presence="optional"/>
  </template>
  <template name="BusinessMessageReject" id="26">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="BusinessRejectRefID" id="379" presence="optional"/>
    <uInt32 name="RefTagID" id="371" presence="optional"/>
    <string name="RefMsgType" id="372"/>
    <uInt32 name="BusinessRejectReason" id="380" presence="optional"/>
    <string name="Text" id="58" presence="optional"/>
  </template>
  <template name="ApplicationMessageRequestAck" id="27">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplResponseID" id="1353"/>
    <string name="ApplReqID" id="1346"/>
    <uInt32 name="ApplReqType" id="1347"/>
    <uInt32 name="ApplResponseType" id="1348"/>
  </template>
  <template name="ApplicationMessageReport" id="28">
    <string name="MsgType" id="35"/>
    <string name="SendingTime" id="52"/>
    <string name="ApplReportID" id="1356"/>
    <string name="ApplReqID" id="1346"/>
    <uInt32 name="ApplReportType" id="1426"/>
  </template>
</templates>
